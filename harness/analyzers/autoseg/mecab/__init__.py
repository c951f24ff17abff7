"""`pack import mecab`: a MeCab dictionary's words, costs and guesses, added to an AUTOSEG pack."""

from pathlib import Path

from corpus.errors import InputError
from corpus.pack import Pack
from harness.toolkit.extras import needs_extra


def add_to_pack(source: Path | None, base: Pack, folder: Path) -> int:
    """`source` is a compiled dictionary, CSV files, or their folder; by default, unidic-lite."""
    with needs_extra("mecab"):
        from harness.analyzers.autoseg.mecab.compiled import read_compiled
        from harness.analyzers.autoseg.mecab.mapping import FEATURES, Mapping
        from harness.analyzers.autoseg.mecab.sources import read_sources
        from harness.analyzers.autoseg.mecab.write import write_imported

        if source is None:
            import unidic_lite

            source = Path(unidic_lite.DICDIR)

    if (base.folder / "imported").exists():
        raise InputError(
            f"{base.folder}: this pack already has an imported dictionary, and can hold only one"
        )
    mapping = Mapping(base)
    if source.is_dir() and (source / "sys.dic").exists():
        source /= "sys.dic"
    dictionary = (read_compiled if source.suffix == ".dic" else read_sources)(source, FEATURES)
    if not dictionary.entries:
        raise InputError(f"{source}: the dictionary has no entries")
    return write_imported(dictionary, mapping, source, folder)

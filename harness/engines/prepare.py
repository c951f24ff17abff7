"""An analyzer made ready to run: its pack read, and compiled to the files that the firmware loads."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from corpus.errors import InputError
from corpus.pack import Pack, PackError, open_pack
from corpus.units import Unit, table_for
from firmware.image import Image
from firmware.protocol import LEXICON_FILE, TABLES_FILE
from harness.engines import cache as disk_cache
from harness.engines.outcome import Outcome
from harness.engines.sources import code_digest
from harness.toolkit.analyzer import Analyzer, text_unit
from harness.toolkit.lexicon.build import build_lexicon
from harness.toolkit.lexicon.query import Lexicon
from harness.toolkit.registry import find_analyzer
from harness.toolkit.tables import join_tables


@dataclass(frozen=True, eq=False)
class Prepared:
    analyzer: Analyzer[Any]
    pack: Pack
    grammar: Any
    tables: bytes
    lexicon: bytes
    image: Image | None

    @property
    def firmware(self) -> Image:
        if self.image is None:
            raise InputError(f"{self.analyzer.name} has no firmware: only its reference can run")
        return self.image

    @cached_property
    def table(self) -> str:
        """The letters that take two machine characters in this pack's records."""
        return table_for(self.pack.letters)

    @cached_property
    def paged_lexicon(self) -> Lexicon:
        return Lexicon(self.lexicon)

    @property
    def program_name(self) -> str:
        return f"{self.analyzer.name[:8].upper()}.COM"

    def result(
        self,
        line: Unit | str | None = None,
        outcome: Outcome | None = None,
        *,
        unit: Unit | str | None = None,
    ) -> dict[str, Any]:
        """What the analyzer found in a line or a unit, as JSON. It is equal between the engines."""
        line = unit if line is None else line
        if line is None or outcome is None:
            raise TypeError("result takes a line and its outcome")
        rows = text_unit(line) if isinstance(line, str) else line
        result = self.analyzer.result(self.grammar, rows, outcome.rows)
        return result if outcome.refusal is None else {"refused": outcome.refusal} | result

    def files(self) -> dict[str, bytes]:
        """What lies on the emulated disk, besides the input."""
        return {self.program_name: self.firmware.data, TABLES_FILE: self.tables, LEXICON_FILE: self.lexicon}


def prepare(analyzer: str | Analyzer[Any], pack: str | Path | Pack | None = None) -> Prepared:
    """`pack` is a bundled pack's name or a folder, by default the analyzer's own."""
    if isinstance(analyzer, str):
        analyzer = find_analyzer(analyzer)
    if not isinstance(pack, Pack):
        pack = open_pack(analyzer.default_pack if pack is None else pack)
    if pack.analyzer != analyzer.name:
        raise PackError(f"{pack.folder}: this pack is for {pack.analyzer}, not for {analyzer.name}")
    return _prepare(analyzer, pack.folder, pack.digest)


@lru_cache(maxsize=8)
def _prepare(analyzer: Analyzer[Any], folder: Path, digest: str) -> Prepared:
    pack = open_pack(folder)
    grammar = analyzer.read_grammar(pack)
    if type(analyzer).__module__.startswith("harness."):
        key = hashlib.sha256(f"{digest} {analyzer.name} {code_digest()}".encode()).hexdigest()
        tables, lexicon = disk_cache.remembered(key, lambda: compile_pack(analyzer, pack, grammar))
    else:
        # The key cannot tell when a user's own analyzer has changed.
        tables, lexicon = compile_pack(analyzer, pack, grammar)
    return Prepared(analyzer, pack, grammar, tables, lexicon, analyzer.image_for(grammar))


def compile_pack(analyzer: Analyzer[Any], pack: Pack, grammar: Any) -> tuple[bytes, bytes]:
    compiled = analyzer.compile(pack, grammar)
    try:
        return join_tables(compiled.tables), build_lexicon(compiled.entries)
    except PackError:
        raise
    except InputError as error:
        raise PackError(f"{pack.folder}: {error}") from None

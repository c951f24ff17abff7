"""`--ask`: asks the user about a word that failed, and saves the answer as a line of the user's layer."""

from collections.abc import Callable

from corpus.pack import Line, Pack, PackError
from corpus.text.atomic import atomic_write
from corpus.text.codepages import python_codec
from harness.analyzers.anagramma.reference.morphology import Morphology, Tag, read_morphology
from harness.analyzers.anagramma.reference.morphology.entries import EntryReader
from harness.analyzers.anagramma.reference.morphology.notation import unknown
from harness.analyzers.anagramma.reference.morphology.stems import LAYERS

COMMON_FILE = "lexicon/C-user.txt"
SPECIAL_FILE = "lexicon/S-user.txt"
HEADING = "# Answers given to --ask.\n"
BASE_FORM = "="


def learn(pack: Pack, word: str, ask: Callable[[str], str]) -> bool:
    """A word with a concept is a special term, for layer S; any other goes to layer C. False if skipped."""
    morphology = read_morphology(pack)
    classes = ", ".join(each.question for each in morphology.class_list if each.question)
    question = (
        f"Unknown word: {word}\n"
        f"Give its class ({classes}), a concept from features.txt if it has one,\n"
        f"and {BASE_FORM}BASE if that is not its base form. An empty line skips it.\n>"
    )
    while answer := ask(question).strip():
        try:
            entry, tag = _entry(morphology, word, Line("answer", 1, answer))
        except PackError as error:
            question = f"{str(error).partition(': ')[2]}\n{word}>"
        else:
            _append(pack, SPECIAL_FILE if tag.concept else COMMON_FILE, entry)
            return True
    return False


def _entry(morphology: Morphology, word: str, answer: Line) -> tuple[str, Tag]:
    """The lexicon line that an answer means, checked as `pack check` would."""
    features = morphology.features
    said, _, base = answer.text.partition(BASE_FORM)
    tag = _tag(morphology, answer, said.split())
    if len(base.split()) > 1 or base.strip().startswith("#"):
        raise answer.error("a base form is one word")
    # The spelling of a loan word says little about its vowel harmony.
    line = answer._replace(text=f"{base.strip() or word} {features.tag_text(tag)} ; mixed")
    reader = EntryReader(morphology)
    reader.entries(line, *reader.describe(line), layer=len(LAYERS) - 1)
    return line.text, tag


def _tag(morphology: Morphology, answer: Line, words: list[str]) -> Tag:
    """The class may be cut short, written as its category, or left out before a concept."""
    features = morphology.features
    offered = {each.question: each.tag for each in morphology.class_list if each.question}
    first, *names = [each.strip("<>") for each in words] or [""]
    matching = [
        tag
        for name, tag in offered.items()
        if name.startswith(first.lower()) or features.category.get(first.upper()) == tag.category
    ]
    if first in features.concept and len(matching) != 1:
        matching, names = list(offered.values())[:1], [first, *names]
    if len(matching) != 1:
        raise unknown(answer, "class", first, offered)
    category = features.tag_text(matching[0]._replace(sides=0))
    return features.parse_tag(answer, [category, *names])._replace(sides=matching[0].sides)


def _append(pack: Pack, name: str, entry: str) -> None:
    path = pack.folder / name
    before = pack.text(name).removesuffix("\n") + "\n" if path.exists() else HEADING
    encoding = pack.settings.get("encoding", "utf-8")
    try:
        data = f"{before}{entry}\n".encode(python_codec(encoding))
    except UnicodeEncodeError:
        raise PackError(f"{path}: `{entry}` cannot be written in the pack's encoding, {encoding}") from None
    path.parent.mkdir(exist_ok=True)
    with atomic_write(path) as stream:
        stream.write(data)

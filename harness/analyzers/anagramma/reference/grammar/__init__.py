"""The pack's syntax/ folder: everything that stages 2 to 5 know about the language."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

from corpus.pack import Line, Pack, PackError, Problems
from harness.analyzers.anagramma.reference.grammar.frames import Frame, name_hash, read_frames, read_names
from harness.analyzers.anagramma.reference.grammar.programs import Limits, gate, read_program
from harness.analyzers.anagramma.reference.grammar.rules import MOST_PAGES, Operation, Package, Program
from harness.analyzers.anagramma.reference.grammar.symbols import Test, Vocabulary
from harness.analyzers.anagramma.reference.morphology import Features
from harness.analyzers.anagramma.reference.morphology.alphabet import Alphabet

SYMBOLS_FILE = "syntax/symbols.txt"
NAMES_FILE = "syntax/names.txt"
FRAMES_FILE = "syntax/frames.txt"

_LISTS = ("role", "flag", "common")
_NAMED_LISTS = ("field", "set")
_SETTINGS = ("distinguished", "visible", "negation", "denial", "modifier", "antecedent")
_OPTIONAL_TESTS = ("suspected", "conditional", "content", "at-risk", "joined")
"""A pack that leaves one out has no symbol that passes it."""
STAGE_LIMITS = {
    "normalization": Limits(),
    "parsing": Limits((Operation.INSERT, Operation.LIFT)),
    "evaluation": Limits((Operation.LIFT, Operation.ABSORB), looks_back=True),
}

Declaration = tuple[Line, str, list[str]]


@dataclass(frozen=True)
class Syntax:
    vocabulary: Vocabulary
    normalization: Program
    parsing: Program
    evaluation: Program
    frames: tuple[Frame, ...]
    names: Mapping[bytes, bytes]
    """They are compiled into the lexicon, where both engines look them up."""
    name_filter: int
    unfinished: Test
    """Passed by the symbols outside the distinguished set."""
    visible: Test
    """Passed by the symbols that evaluation sees."""
    framed: Test
    """Passed by every symbol that a frame could select, and by few others."""
    negation: Test
    denial: Test
    """Passed by the morphemes that can negate a finding."""
    modifier_role: int
    """Its fillers are part of a symbol's base form."""
    antecedent_role: int
    """Its filler gives an empty symbol its base form."""
    suspected: Test | None
    conditional: Test | None
    content: Test | None
    """Passed by the symbols that are reported if no frame uses them."""
    at_risk: Test | None
    """Passed by those of them that may be a finding."""
    joined: Test | None
    """Passed by the symbols whose modifiers stand before them with no blank."""

    @property
    def packages(self) -> Program:
        return (*self.normalization, *self.parsing, *self.evaluation)

    def has_rule(self, number: int) -> bool:
        return any(rule.number == number for package in self.packages for rule in package.rules)

    @property
    def pages(self) -> list[Package]:
        return [package for package in self.packages if package.page is not None]


def read_syntax(pack: Pack, features: Features, alphabet: Alphabet) -> Syntax:
    declarations, settings = _read_declarations(pack)
    vocabulary = Vocabulary(features, declarations)
    programs: dict[str, Program] = {}
    page_numbers = count()
    with Problems() as problems:
        for stage, limits in STAGE_LIMITS.items():
            with problems.caught():
                programs[stage] = read_program(
                    pack.lines(f"syntax/{stage}.txt"), vocabulary, limits, page_numbers
                )
        with problems.caught():
            frames = read_frames(pack.lines(FRAMES_FILE), vocabulary)
        names = read_names(pack.lines(NAMES_FILE))
    if next(page_numbers) > MOST_PAGES:
        raise PackError(f"{pack.folder / 'syntax'}: the paged rules fill more than {MOST_PAGES} pages")
    # A derived lemma keeps the spelling of its word, so it may have lost its accents.
    names = {
        lemma.decode().translate(alphabet.unaccented).encode(): name for lemma, name in names.items()
    } | names
    suspected, conditional, content, at_risk, joined = (
        vocabulary.test(*settings[head]) if head in settings else None for head in _OPTIONAL_TESTS
    )
    line, distinguished = settings["distinguished"]
    return Syntax(
        vocabulary,
        **programs,
        frames=frames,
        names=names,
        name_filter=sum({1 << name_hash(lemma) for lemma in names}),
        unfinished=Test(forbidden=vocabulary.mask(line, distinguished.split())),
        visible=vocabulary.test(*settings["visible"]),
        framed=gate([frame.test.required for frame in frames], vocabulary),
        negation=vocabulary.test(*settings["negation"]),
        denial=vocabulary.test(*settings["denial"]),
        modifier_role=vocabulary.role(*settings["modifier"]),
        antecedent_role=vocabulary.role(*settings["antecedent"]),
        suspected=suspected,
        conditional=conditional,
        content=content,
        at_risk=at_risk,
        joined=joined,
    )


def _read_declarations(pack: Pack) -> tuple[list[Declaration], dict[str, tuple[Line, str]]]:
    declarations: list[Declaration] = []
    settings: dict[str, tuple[Line, str]] = {}
    with Problems() as problems:
        for line in pack.lines(SYMBOLS_FILE):
            before, _, rest = line.text.partition(":")
            words = before.split()
            head = " ".join(words)
            if rest.strip() and head in (*_SETTINGS, *_OPTIONAL_TESTS) and head not in settings:
                settings[head] = line, rest.strip()
            elif rest.strip() and (head in _LISTS or (len(words) == 2 and words[0] in _NAMED_LISTS)):
                declarations.append((line, head, rest.split()))
            else:
                heads = [*_LISTS, *(f"{name} NAME" for name in _NAMED_LISTS)]
                once = ", ".join((*_SETTINGS, *_OPTIONAL_TESTS))
                problems.add(line.error(f"expected a list after {', '.join(heads)}, or one each for {once}"))
        missing = [head for head in _SETTINGS if head not in settings]
        missing += [] if any(head == "role" for _, head, _ in declarations) else ["role"]
        for head in missing:
            problems.add(PackError(f"{pack.folder / SYMBOLS_FILE}: the line `{head}: ...` is missing"))
    return declarations, settings

"""The pack's syntax/ folder: everything that stages 2 to 5 know about the language."""

from collections.abc import Mapping
from dataclasses import dataclass

from corpus.pack import Line, Pack, PackError, Problems
from harness.analyzers.anagramma.reference.grammar.frames import Frame, name_hash, read_frames, read_names
from harness.analyzers.anagramma.reference.grammar.programs import Limits, gate, read_program
from harness.analyzers.anagramma.reference.grammar.rules import Operation, Program
from harness.analyzers.anagramma.reference.grammar.symbols import Test, Vocabulary
from harness.analyzers.anagramma.reference.morphology import Features

SYMBOLS_FILE = "syntax/symbols.txt"
NAMES_FILE = "syntax/names.txt"
FRAMES_FILE = "syntax/frames.txt"

_LISTS = ("role", "flag", "common")
_NAMED_LISTS = ("field", "set")
_SETTINGS = ("distinguished", "visible", "negation", "denial", "modifier", "antecedent")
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


def read_syntax(pack: Pack, features: Features) -> Syntax:
    declarations, settings = _read_declarations(pack)
    vocabulary = Vocabulary(features, declarations)
    programs: dict[str, Program] = {}
    with Problems() as problems:
        for stage, limits in STAGE_LIMITS.items():
            with problems.caught():
                programs[stage] = read_program(pack.lines(f"syntax/{stage}.txt"), vocabulary, limits)
        with problems.caught():
            frames = read_frames(pack.lines(FRAMES_FILE), vocabulary)
        names = read_names(pack.lines(NAMES_FILE))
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
    )


def _read_declarations(pack: Pack) -> tuple[list[Declaration], dict[str, tuple[Line, str]]]:
    declarations: list[Declaration] = []
    settings: dict[str, tuple[Line, str]] = {}
    with Problems() as problems:
        for line in pack.lines(SYMBOLS_FILE):
            before, _, rest = line.text.partition(":")
            words = before.split()
            head = " ".join(words)
            if rest.strip() and head in _SETTINGS and head not in settings:
                settings[head] = line, rest.strip()
            elif rest.strip() and (head in _LISTS or (len(words) == 2 and words[0] in _NAMED_LISTS)):
                declarations.append((line, head, rest.split()))
            else:
                heads = [*_LISTS, *(f"{name} NAME" for name in _NAMED_LISTS)]
                once = ", ".join(_SETTINGS)
                problems.add(line.error(f"expected a list after {', '.join(heads)}, or one each for {once}"))
        missing = [head for head in _SETTINGS if head not in settings]
        missing += [] if any(head == "role" for _, head, _ in declarations) else ["role"]
        for head in missing:
            problems.add(PackError(f"{pack.folder / SYMBOLS_FILE}: the line `{head}: ...` is missing"))
    return declarations, settings

"""Seeded random text and rules."""

import itertools

from corpus.pack import Line, PackError
from harness.analyzers.anagramma.reference.grammar import STAGE_LIMITS
from harness.analyzers.anagramma.reference.grammar.programs import read_program
from harness.commands.anagramma.benchmark_frames import BUNDLED_NOTES, read_notes

ODD_WORDS = [
    "5",
    "3,5",
    "2x1",
    "(",
    ")",
    "-",
    ":",
    "?",
    "%",
    "Éé",
    "日本",
    "x" * 70,
    "a\tb",
    "=",
    "/",
    "ŐRÜLT",
    "\x02",
    "<",
    "+",
    "145 000",
    "sz.e.",
    "gyanúja",
]
CATEGORIES = ["N2", "V", "ADJ", "CAS1", "PERS", "FIN1", "DET", "ADV1", "PUNCT", "N1", "CAS", "FIN"]
FEATURES = ["disease", "symptom", "drug", "person", "nom", "acc", "past", "aside", "negated", "hard", "kin"]
ROLES = ["who", "site", "time", "name", "same"]
MOTIONS = ["next", "prev", "left", "right", "near", "earlier", "is", "like", *ROLES[:2]]


def texts(chance, count):
    """Notes cut up and mixed: from nearly right to word salad."""
    notes = [note.text for note in read_notes(BUNDLED_NOTES / "hungarian-tuning.txt")]
    lines = []
    for _ in range(count):
        words = " ".join(chance.sample(notes, chance.choice([1, 2, 3, 5]))).split()
        for _ in range(chance.choice([0, 1, 3, 10])):
            at = chance.randrange(len(words))
            words[at] = chance.choice(
                [*chance.sample(ODD_WORDS, 1), *chance.choices(words, k=2), words[at].upper()]
            )
        lines.append(" ".join(words))
    return lines


def _test(chance):
    terms = [
        chance.choice(["", "!", "!"])
        + "|".join(chance.sample([*FEATURES, "who", "inner"], chance.randint(1, 4)))
        for _ in range(chance.choice([0, 0, 1, 2]))
    ]
    return "|".join(chance.sample(CATEGORIES, chance.randint(0, 5))) + f"[{' '.join(terms)}]"


def _rule(chance):
    names = [f"v{number}" for number in range(chance.choice([1, 1, 2, 3]))]
    pattern = [" ".join(f"{name}:{_test(chance)}" for name in names)]
    for number in range(chance.choice([0, 1, 2, 3])):
        mode, motion = chance.choice(["", "", "no ", "each " if number < 2 else ""]), chance.choice(MOTIONS)
        condition = f"{mode}{chance.choice(names)}.{motion} "
        if motion == "like":
            condition += chance.choice(names)
        elif mode == "no ":
            condition += _test(chance)
        else:
            names.append(f"c{number}")
            condition += f"c{number}:{_test(chance)}"
        pattern.append(condition + (f" until {_test(chance)}" if chance.random() < 0.3 else ""))
    actions = []
    for _ in range(chance.randint(1, 3)):
        one, other = chance.choices(names, k=2)
        category = chance.choice(CATEGORIES)
        choices = [
            f"{one}:{category}",
            f"{one}[{chance.choice([*FEATURES, category])}]",
            f"{one}.{chance.choice(ROLES)} = {other}",
            f"{one}.{chance.choice(['case', 'concept', 'agreement'])} = {other}",
            f"{one} {chance.choice(['covers', 'joins'])} {other}",
            f"insert {category}[{chance.choice(FEATURES)}] after {one}",
            f"lift {one}",
        ]
        actions += chance.choices(choices, [3, 3, 4, 1, 1, 1, 2])
    return f"{', '.join(pattern)} -> {', '.join(actions)}"


def rule_files(chance, vocabulary, rules_each=25):
    """For each stage, random rules that the pack's checks accept."""
    files = {}
    for stage, limits in STAGE_LIMITS.items():
        lines = []
        for number in range(rules_each):
            if number % 3 == 0:
                lines.append(chance.choice(["package p", "paged q", "cycle c"]))
            while True:
                tried = [*lines[-(number % 3 + 1) :], f"{number}: {_rule(chance)}"]
                try:
                    read_program([Line("", 0, text) for text in tried], vocabulary, limits, itertools.count())
                except PackError:
                    continue
                lines.append(tried[-1])
                break
        files[stage] = "\n".join(lines)
    return files

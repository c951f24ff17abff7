"""What the frames leave out of a note: the content words that none of them holds, and warnings."""

from collections.abc import Sequence
from typing import Any

from corpus.units import REFUSAL_KIND, Row
from harness.analyzers.anagramma.reference.mapping import AT_RISK_MARK, FRAME_KIND, UNUSED_KIND
from harness.analyzers.anagramma.reference.pipeline import Grammar
from harness.analyzers.anagramma.view.frames import frames_in
from harness.analyzers.anagramma.view.syntax import ShownLine


class Coverage:
    def __init__(self, grammar: Grammar, line: ShownLine, rows: Sequence[Row]) -> None:
        self._declared = grammar.syntax.content is not None
        at_risk: dict[int, bool] = {}
        for item in (item for row in rows if row.kind == UNUSED_KIND for item in row.text.split()):
            number = int(item.removesuffix(AT_RISK_MARK))
            at_risk[number] = at_risk.get(number, False) or item.endswith(AT_RISK_MARK)
        self._words = [line.forms[number - 1] for number in sorted(at_risk)]
        self._warnings = []
        if risky := [line.forms[number - 1] for number in sorted(at_risk) if at_risk[number]]:
            self._warnings.append(f"a finding may be lost in: {' '.join(risky)}")
        if line.forms and not any(row.kind == FRAME_KIND for row in rows):
            self._warnings.append("the note gave no frame")
        if frames_in(rows, doubtful=True) or any(row.kind == REFUSAL_KIND for row in rows):
            self._warnings.append("a finding may be lost in a sentence that is too long")
        if not all(sentence.parsed for sentence in line.sentences):
            self._warnings.append("a sentence was parsed only in part")

    def json(self) -> dict[str, Any]:
        """A pack that declares no content words cannot tell, so it gets no keys."""
        if not self._declared:
            return {}
        understood = not self._words and not self._warnings
        return {"understood": understood, "not_understood": self._words, "warnings": self._warnings}

    def show(self) -> list[str]:
        if not self._declared:
            return []
        words = [f"not understood: {' '.join(self._words)}"] if self._words else []
        return words + [f"warning: {each}" for each in self._warnings]

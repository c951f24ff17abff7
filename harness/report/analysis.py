"""One unit's outcome, in each format of `analyze`."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from corpus.units import Unit, encode_table, encode_unit
from emu import Settings
from harness.engines.inputs import Placed, field_text
from harness.engines.outcome import Outcome
from harness.engines.prepare import Prepared
from harness.toolkit.analyzer import unit_text
from harness.toolkit.conllu import conllu_sentence

ANALYSIS_FORMAT = 1
COMMON_FORMATS = ("text", "json", "conllu", "rows", "records")
CPU_STANDING = {"firmware": "executed", "reference": "predicted"}


@dataclass
class Printer:
    prepared: Prepared
    settings: Settings
    engine: str
    format: str
    stages: Collection[str]
    _units: int = 0

    def opening(self) -> bytes:
        return encode_table(self.prepared.table) if self.format == "records" else b""

    def unit(self, placed: Placed, outcome: Outcome) -> bytes:
        self._units += 1
        if self.format == "records":
            # With its text, a stage's output can be the next stage's input.
            return encode_unit((*placed.unit, *self._chosen_rows(outcome)), self._units, self.prepared.table)
        return self._as_text(placed, outcome).encode()

    def _as_text(self, placed: Placed, outcome: Outcome) -> str:
        analyzer, grammar = self.prepared.analyzer, self.prepared.grammar
        if self.format == "json":
            return json.dumps(self._as_json(placed, outcome), ensure_ascii=False) + "\n"
        if self.format == "rows":
            return "".join(f"{kind} {text}\n" for kind, text in self._chosen_rows(outcome)) + "\n"
        if self.format == "text":
            shown = analyzer.show(grammar, placed.unit, outcome.rows, self.stages).rstrip("\n")
            refusal = f"refused: {outcome.refusal.lower()}" if outcome.refusal else ""
            named = [] if placed.key is None else [f"record {placed.key}"]
            named += [f"{name}: {field_text(value)}" for name, value in placed.kept.items()]
            parts = ("; ".join(named), unit_text(placed.unit), shown, refusal, self._cost_line(outcome))
            return "\n".join(filter(None, parts)) + "\n\n"
        if self.format == "conllu":
            return self._as_conllu(placed, outcome)
        return analyzer.formats()[self.format](grammar, placed.unit, outcome.rows)

    def _as_conllu(self, placed: Placed, outcome: Outcome) -> str:
        """A sentence's id is its record's key or number, with a count of its own where there are several."""
        sentences = self.prepared.analyzer.view(self.prepared.grammar, placed.unit, outcome.rows)
        name = re.sub(r"[\s/]", "_", placed.key or str(placed.number))
        kept = {field: " ".join(field_text(value).split()) for field, value in placed.kept.items()}
        return "".join(
            conllu_sentence(
                each._replace(
                    comments={
                        **each.comments,
                        **{f"field {field}": text for field, text in kept.items() if text},
                    }
                ),
                name if len(sentences) == 1 else f"{name}.{number}",
            )
            for number, each in enumerate(sentences, 1)
            if each.text.strip()
        )

    def _chosen_rows(self, outcome: Outcome) -> Unit:
        kinds = "".join(stage.kinds for stage in self.prepared.analyzer.stages if stage.name in self.stages)
        return tuple(row for row in outcome.rows if not kinds or row.kind in kinds)

    def _as_json(self, placed: Placed, outcome: Outcome) -> dict[str, Any]:
        cost = outcome.cost
        return {
            "format": ANALYSIS_FORMAT,
            "line": placed.number,
            "key": placed.key,
            **(
                {"fields": {name: _json_value(value) for name, value in placed.kept.items()}}
                if placed.kept
                else {}
            ),
            "text": unit_text(placed.unit),
            "engine": self.engine,
            "cycles": cost.total,
            "seconds": round(self.settings.seconds(cost.total), 6),
            "split": cost.parts(),
            "standing": dict.fromkeys(cost.parts(), "modelled")
            | {"cpu": CPU_STANDING[self.engine]}
            | dict.fromkeys(("dos", "bios") if cost.bios else (), "executed"),
            "stages": {name: stage.total for name, stage in outcome.stages.items()},
            "result": self.prepared.result(placed.unit, outcome),
        }

    def _cost_line(self, outcome: Outcome) -> str:
        cost = outcome.cost
        # Only a booted DOS has a BIOS that is counted apart.
        counted = cost.cpu + (cost.dos + cost.bios if cost.bios else 0)
        return (
            f"[{cost.total:,} cycles, {self.settings.seconds(cost.total):.3f} s: "
            f"{counted:,} {CPU_STANDING[self.engine]}, {cost.total - counted:,} modelled]"
        )


def _json_value(value: object) -> object:
    """A fraction is text, since a JSON reader would round it."""
    return value if value is None or isinstance(value, int | str) else field_text(value)

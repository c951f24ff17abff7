"""What the reference notes for the cost model: operations by stage, and the firmware's file calls."""

from collections import defaultdict
from functools import partial
from typing import Literal, NamedTuple

RECORDS_STAGE = "records"
"""Reading a unit's records, and closing its output."""
BOOT_STAGE = "boot"
"""Loading the program and the pack, and closing the files."""


class FileCall(NamedTuple):
    action: Literal["load", "create", "open", "seek", "read", "write", "close", "exit"]
    file: str
    amount: int = 0
    """Bytes to move, or the offset to seek to."""


class Meter:
    """The work of one unit, or of booting."""

    def __init__(self, stage: str = RECORDS_STAGE) -> None:
        self.operations: defaultdict[str, defaultdict[str, int]] = defaultdict(partial(defaultdict, int))
        self.calls: list[tuple[str, FileCall]] = []
        self.done_before: list[list[dict[str, int]]] = []
        """For each call, the operations so far. They tell how far the platter has turned."""
        self.enter(stage)

    def enter(self, stage: str) -> None:
        self.stage = stage
        self.counts = self.operations[stage]

    def call(self, call: FileCall) -> None:
        self.calls.append((self.stage, call))
        self.done_before.append(list(map(dict.copy, self.operations.values())))

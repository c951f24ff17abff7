"""What the standard streams and the console cost.

A redirected stream is a file on a disk that takes no time, as it is under a booted DOS. So it costs DOS's own
work, and it takes DOS's buffers away from the other files.
"""

from collections.abc import Callable

from emu.disk.model.buffers import Buffers
from emu.disk.model.transfers import File, Transfers
from emu.disk.model.volume import Volume
from emu.disk.model.work import Work
from emu.disk.volume_format import FIRST_CLUSTER, LARGEST_OF_DOS_2

_INPUT, _OUTPUT = "INPUT", "OUTPUT"
# A longer stream costs what it would if it started afresh here.
_LONGEST_STREAM = 1 << 23
_LONGEST_CALL = 1 << 16
_CHARACTERS_A_CHECK = 4


class StreamCosts:
    """The methods add to the present call's work."""

    def __init__(self, work: Work, buffers: Buffers) -> None:
        self._work, self._buffers = work, buffers
        self._volume = Volume(work, buffers, LARGEST_OF_DOS_2, None)
        self._volume.bring_in(_INPUT, 1)
        self._output = self._volume.bring_in(_OUTPUT, 0)
        # The input's length is not known until it ends, so its sectors are on a drive of their own.
        clusters = self._volume.clusters_for(_LONGEST_STREAM + _LONGEST_CALL)
        self._input = File(
            list(range(FIRST_CLUSTER, FIRST_CLUSTER + clusters)), _LONGEST_STREAM + _LONGEST_CALL
        )
        apart = Volume(work, buffers, LARGEST_OF_DOS_2, None).unit
        self._input_transfers = Transfers(work, buffers, apart, self._volume.clusters)
        self.begin_step(input_is_file=True)

    def begin_step(self, *, input_is_file: bool) -> None:
        self._input_is_file = input_is_file
        self._next_input: int | None = None
        """Until the program reads its input, and after its end, there is taken to be none."""
        self._characters = 0
        self._volume.clusters.mark(self._output.chain, taken=False)
        self._output.chain, self._output.size, self._output.at, self._output.is_written = [], 0, 0, False

    def read(self, position: int, count: int, wanted: int) -> None:
        """`count` is what the input had."""
        work = self._work
        if work.by_character:
            self._next_input = position if count else None
            work.do("character read")
            self.look_ahead()
            work.do("inner read")
        else:
            work.do(f"{work.way}read begun")
        self._input_transfers.read(self._input, position % _LONGEST_STREAM, count)
        if not work.by_character:
            work.do(f"{work.way}read ended")
        self._next_input = position + count if count == wanted else None

    def look_ahead(self) -> None:
        """DOS looks at the next byte of the input: to tell whether there is one, or for a Ctrl-C."""
        if not self._input_is_file:
            self._work.do("keyboard checked")
            return
        self._work.do("inner read")
        if self._next_input is not None:
            self._input_transfers.read(self._input, self._next_input % _LONGEST_STREAM, 1)

    def write(self, count: int) -> None:
        work = self._work
        if work.by_character:
            self.write_characters(count, lambda: self._append(1))
            return
        work.do(f"{work.way}write begun")
        if count:
            self._append(count)
        work.do(f"{work.way}write ended")

    def write_characters(self, count: int, store: Callable[[], None]) -> None:
        """To a file, for which DOS makes a write of each."""
        for _ in range(count):
            self._check_for_break(1)
            self._work.do("character to a file")
            store()

    def write_console(self, count: int, scrolls: int, *, raw: bool) -> None:
        work = self._work
        if work.by_character:
            self._check_for_break(count)
        elif raw:
            work.do("raw console write")
        else:
            work.do("console write")
            work.do("keyboard checked", 2 * self._checks_due(count))
        work.do("raw console character" if raw and not work.by_character else "console character", count)
        work.do("screen scrolled", scrolls)

    def close_output(self) -> None:
        self._work.do("close begun")
        if self._output.is_written:
            self._work.do("written file closed")
            self._volume.directories.find_in_directory(_OUTPUT)
            self._volume.directories.change(_OUTPUT)
            self._buffers.flush(self._volume.unit)
            self._work.do("close ended")

    def _append(self, count: int) -> None:
        file = self._output
        if file.size > _LONGEST_STREAM:
            self._volume.transfers.write(file, 0, 0)
        self._volume.transfers.write(file, file.size, count)

    def _checks_due(self, count: int) -> int:
        before, self._characters = self._characters, self._characters + count
        return -(-self._characters // _CHARACTERS_A_CHECK) - -(-before // _CHARACTERS_A_CHECK)

    def _check_for_break(self, count: int) -> None:
        # Function 06h passes every character by.
        for _ in range(self._checks_due(count) if self._work.function != 0x06 else 0):
            self._work.do("keyboard checked")
            self.look_ahead()

"""Standard input and output under a booted DOS: two files, on a disk that takes no time."""

import re

from emu.board import Board
from emu.devices.disk_controller import DiskController, Drive
from emu.disk.fat import ARCHIVE, FatVolume, FileEntry
from emu.hardware import SECTOR_BYTES, format_size
from emu.systems.booted.drives import Places
from emu.systems.booted.launcher import Launcher

_INPUT, _OUTPUT, _ERRORS = range(3)
_INPUT_NAME, _OUTPUT_NAME = b"INPUT", b"OUTPUT"
_FIRST_DAY = 1 << 5 | 1
_BARE_LINE_FEED = re.compile(rb"(?<!\r)\n")


class Pipes:
    def __init__(self, board: Board, launcher: Launcher, places: Places, version: str) -> None:
        # Later DOSes read a whole FAT at their first write. Our large disk must not cost the program that.
        self._counts_free_space = not version.startswith("2.")
        self._board, self._launcher, self._places = board, launcher, places
        self._most_input = places.pipe_format.clusters // 2 * places.pipe_format.cluster_bytes
        self._input = b""
        self._redirected: list[int] = []
        self.input_is_file = self.input_is_late = False

    def connect(self) -> None:
        """Points the launcher's handles, which the program inherits, at the files. A terminal stays CON."""
        streams = self._board.streams
        self.input_is_file = not streams.input.is_terminal
        # A pipe that stays open and silent must not hold up a program that never reads it.
        self.input_is_late = self.input_is_file and streams.input.is_silent()
        self._input_start = streams.input.position
        self._volume = FatVolume(self._places.pipe_format.blank_disk())
        self._put_input(take=self.input_is_file and not self.input_is_late)
        self._put(_OUTPUT_NAME, b"")
        self._board.device(DiskController).drives[self._places.pipes.number] = Drive(self._volume.disk)
        self._launcher.call(ax=0x0D00)
        if self._counts_free_space:
            self._launcher.call(ax=0x3600, dx=ord(self._places.pipes.letter) - ord("A") + 1)
        if self.input_is_file:
            self._redirect(_INPUT, _INPUT_NAME, mode=0)
        if not streams.output.is_terminal:
            self._redirect(_OUTPUT, _OUTPUT_NAME, mode=2)

    def fetch_late_input(self) -> None:
        """With the program about to call DOS: waits for its input, and opens that afresh as its handle 0."""
        board, launcher = self._board, self._launcher
        self.input_is_late = False
        if not board.streams.input.wait():
            return
        board.notice("late input", "standard input came late, and opening it again has cost DOS some time")
        registers = board.regs.as_dict()
        launcher.call(ax=0x0D00)
        self._volume = FatVolume(self._volume.disk)
        self._put_input(take=True)
        self._redirect(_INPUT, _INPUT_NAME, mode=0)
        launcher.has_reported = False
        for name, value in registers.items():
            setattr(board.regs, name, value)

    def end_lines_as_typed(self, dos_memory: range) -> None:
        """DOS ends a typed line only at a CR. For a program that reads such lines, a bare LF becomes one."""
        typed, cpu = _BARE_LINE_FEED.sub(b"\r", self._input), self._board.cpu
        if typed == self._input:
            return
        memory = cpu.read(dos_memory.start, len(dos_memory))
        # DOS has looked at the first sector for a Ctrl-C, and may hold it still.
        old, new = (text[:SECTOR_BYTES].ljust(SECTOR_BYTES, b"\0") for text in (self._input, typed))
        if (found := memory.find(old)) >= 0:
            cpu.load_rom(dos_memory.start + found, new)
        if entry := self._volume.find_in_root(_INPUT_NAME.ljust(11)):
            self._volume.store(self._volume.chain(entry.first_cluster), typed)
        self._input = typed

    def disconnect(self) -> None:
        """Hands the output to the host, and moves its input on by what the program has read."""
        launcher, streams = self._launcher, self._board.streams
        if _INPUT in self._redirected and launcher.call(ax=0x4201, bx=_INPUT, cx=0, dx=0):
            read = min(self._board.regs.dx << 16 | self._board.regs.ax, len(self._input))
            if read == self._most_input and self._input:
                self._board.notice(
                    "input", f"the program got only the first {format_size(read)} of its input"
                )
            streams.input.position = max(streams.input.position, self._input_start + read)
        while self._redirected:
            handle = self._redirected.pop()
            launcher.call(ax=0x3E00, bx=handle)
            launcher.call(ax=0x4600, bx=_ERRORS, cx=handle)
        launcher.call(ax=0x0D00)
        volume = FatVolume(self._volume.disk)
        if entry := volume.find_in_root(_OUTPUT_NAME.ljust(11)):
            streams.output.write(volume.read(entry))
            room = volume.format.clusters * volume.format.cluster_bytes
            if entry.size + len(self._input) + 0x10000 > room:
                text = f"the output may be cut short: with the input it can have {format_size(room)}"
                self._board.notice("pipes", text)

    def _put_input(self, *, take: bool) -> None:
        source = self._board.streams.input
        position = source.position
        self._input = source.read(self._most_input) if take else b""
        source.position = position
        self._put(_INPUT_NAME, self._input)

    def _put(self, name: bytes, data: bytes) -> None:
        self._volume.put_in_root(FileEntry(name.ljust(11), ARCHIVE, 0, _FIRST_DAY, 0, 0), data)

    def _redirect(self, handle: int, name: bytes, mode: int) -> None:
        launcher, path = self._launcher, f"{self._places.pipes.letter}:\\".encode() + name + b"\0"
        opened = launcher.require(f"open {path[:-1].decode()} for a pipe", ax=0x3D00 | mode, dx=path)
        launcher.require("redirect a handle", ax=0x4600, bx=opened, cx=handle)
        launcher.call(ax=0x3E00, bx=opened)
        self._redirected.append(handle)

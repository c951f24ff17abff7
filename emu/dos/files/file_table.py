"""Handles. A process's table is in its PSP, where programs may edit it, and indexes the open files."""

from collections.abc import Callable

from emu.board import Board, linear
from emu.dos.files.open_files import File
from emu.dos.structures import psp
from emu.dos.structures.codes import Code, DosError

MOST_OPEN_FILES = 255


class FileTable:
    def __init__(self, board: Board, current_psp: Callable[[], int]) -> None:
        self._board = board
        self._current_psp = current_psp
        self._open: dict[int, File] = {}

    def file(self, handle: int) -> File:
        return self._open[self._index(handle)]

    def free_handle(self) -> int:
        handle = self._entries().find(psp.NO_FILE)
        if handle < 0 or len(self._open) == MOST_OPEN_FILES:
            raise DosError(Code.TOO_MANY_OPEN_FILES)
        return handle

    def add(self, file: File) -> int:
        handle = self.free_handle()
        index = next(index for index in range(MOST_OPEN_FILES) if index not in self._open)
        self._open[index] = file
        self._point(handle, index)
        return handle

    def duplicate(self, handle: int, copy: int) -> None:
        entries = self._entries()
        if copy != handle and copy < len(entries) and entries[copy] in self._open:
            self.close(copy)
        index = self._index(handle)
        if copy >= len(entries):
            raise DosError(Code.INVALID_HANDLE)
        if copy != handle:
            self._point(copy, index)

    def close(self, handle: int) -> None:
        index = self._index(handle)
        self._board.pack("B", self._address() + handle, psp.NO_FILE)
        self._release(index)

    def close_all(self) -> None:
        for handle, index in reversed(list(enumerate(self._entries()))):
            if index in self._open:
                self.close(handle)

    def inherit(self) -> bytes:
        """A child's table."""
        table = bytearray([psp.NO_FILE] * psp.HANDLES)
        for handle, index in enumerate(self._entries()[: psp.HANDLES]):
            if index in self._open and self._open[index].inheritable:
                table[handle] = index
                self._open[index].handles += 1
        return bytes(table)

    def move_table(self, segment: int, count: int) -> None:
        self._board.cpu.write(linear(segment), self._entries()[:count].ljust(count, bytes([psp.NO_FILE])))
        self._board.pack("HHH", linear(self._current_psp(), psp.HANDLE_COUNT), count, 0, segment)

    def _address(self) -> int:
        return self._board.read_pointer(linear(self._current_psp(), psp.HANDLE_POINTER))

    def _entries(self) -> bytes:
        count, offset, segment = self._board.unpack("HHH", linear(self._current_psp(), psp.HANDLE_COUNT))
        return self._board.cpu.read(linear(segment, offset), count)

    def _index(self, handle: int) -> int:
        entries = self._entries()
        if handle >= len(entries) or entries[handle] not in self._open:
            raise DosError(Code.INVALID_HANDLE)
        return entries[handle]

    def _point(self, handle: int, index: int) -> None:
        self._board.pack("B", self._address() + handle, index)
        self._open[index].handles += 1

    def _release(self, index: int) -> None:
        file = self._open[index]
        file.handles -= 1
        if file.handles <= 0:
            del self._open[index]
        file.close()

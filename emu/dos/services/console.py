"""The character functions. They use handles 0 to 4, so they follow redirection.

Unlike DOS, they do not expand tabs, and output does not look for a Ctrl-C in redirected input.
"""

from contextlib import suppress

from emu.bios.services import serves
from emu.board import ZERO
from emu.dos.files.line_editor import LineEditor
from emu.dos.files.open_files import CTRL_C, Break
from emu.dos.kernel.state import Kernel
from emu.dos.services.calls import DOS, Family
from emu.dos.structures.codes import DosError
from emu.errors import MachineError

_INPUT, _OUTPUT, _AUXILIARY, _PRINTER = 0, 1, 3, 4
_END_OF_FILE = 0x1A


class Characters(Family):
    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        self._editor = LineEditor()

    @serves(DOS, 0x01)
    def read_character_with_echo(self) -> None:
        self.read_character()
        self._write(_OUTPUT, bytes([self.regs.al]))

    @serves(DOS, 0x07)
    def read_raw_character(self) -> None:
        self.regs.al = self._awaited_byte()

    @serves(DOS, 0x08)
    def read_character(self) -> None:
        if (character := self._awaited_byte()) == CTRL_C:
            raise Break
        self.regs.al = character

    @serves(DOS, 0x02)
    def write_character(self) -> None:
        self.regs.al = character = self.regs.dl
        self._write(_OUTPUT, bytes([character]))

    @serves(0x29)
    def fast_console_output(self) -> None:
        self.kernel.open_device("CON").write(bytes([self.regs.al]))

    @serves(DOS, 0x03)
    def read_auxiliary(self) -> None:
        character = self._read_byte(_AUXILIARY)
        self.regs.al = _END_OF_FILE if character is None else character

    @serves(DOS, 0x04)
    def write_auxiliary(self) -> None:
        self._write(_AUXILIARY, bytes([self.regs.dl]))

    @serves(DOS, 0x05)
    def write_printer(self) -> None:
        self._write(_PRINTER, bytes([self.regs.dl]))

    @serves(DOS, 0x06)
    def direct_console(self) -> None:
        if self.regs.dl != 0xFF:
            self.write_character()
            return
        ready = self._ready()
        self.regs.al = (self._read_byte(_INPUT) or 0) if ready else 0
        self.board.return_flag(ZERO, not ready)

    @serves(DOS, 0x09)
    def write_string(self) -> None:
        text = self.board.read_string(self.board.ds_dx, b"$", 0x10000)
        if text is None:
            raise MachineError(
                f"the string that the program prints at {self.board.caller()} has no closing $"
            )
        self._write(_OUTPUT, text)
        self.regs.al = ord("$")

    @serves(DOS, 0x0A)
    def read_line(self) -> None:
        address = self.board.ds_dx
        if room := self.board.read_byte(address):
            before, ended, _ = self.cpu.read(
                address + 2, min(self.board.read_byte(address + 1) + 1, room)
            ).partition(b"\r")
            line = self._editor.edit(
                self._read_key, lambda text: self._write(_OUTPUT, text), room - 1, before if ended else b""
            )
            if line is None:
                raise self.board.no_more_input()
            self.cpu.write(address + 1, bytes([len(line)]) + line + b"\r")

    @serves(DOS, 0x0B)
    def check_input(self) -> None:
        ready = self._ready()
        if ready and self.kernel.files.file(_INPUT).take_break():
            raise Break
        self.regs.al = 0xFF if ready else 0

    @serves(DOS, 0x0C)
    def flush_and_read(self) -> None:
        """Only the keyboard is flushed: what waits in a pipe is the answer to this prompt."""
        self.board.streams.input.drop_type_ahead()
        match self.regs.al:
            case 0x01:
                self.read_character_with_echo()
            case 0x06:
                self.direct_console()
            case 0x07:
                self.read_raw_character()
            case 0x08:
                self.read_character()
            case 0x0A:
                self.read_line()
            case _:
                self.regs.al = 0

    # These calls cannot report an error, so to them a closed or refusing handle is like NUL.

    def _ready(self) -> bool:
        with suppress(DosError):
            if self.kernel.files.file(_INPUT).ready():
                return True
        self.board.found_no_input()
        return False

    def _read_byte(self, handle: int) -> int | None:
        with suppress(DosError):
            return self.kernel.files.file(handle).read_byte()
        return None

    def _awaited_byte(self) -> int:
        if (character := self._read_byte(_INPUT)) is None:
            raise self.board.no_more_input()
        return character

    def _read_key(self) -> int | None:
        key = None
        with suppress(DosError):
            key = self.kernel.files.file(_INPUT).read_key()
        if key == CTRL_C:
            self._editor.cancel()
            raise Break
        return key

    def _write(self, handle: int, text: bytes) -> None:
        if text:
            with suppress(DosError):
                self.kernel.files.file(handle).write(text)

"""National language support. The country is always the United States, as DOS has it unless configured."""

import struct

from emu.bios.services import Refused
from emu.board import linear
from emu.dos.kernel.state import DATA_SEGMENT, Kernel
from emu.dos.services.calls import Family, carry_call, status_call
from emu.dos.structures.codes import Code, DosError

_UNITED_STATES = 1
_CODE_PAGE = 437
# Offsets in DOS's data segment.
_NO_LEAD_BYTES, _CAPITALISE, _CAPITALS, _COLLATION = 0xA0, 0xB0, 0xD0, 0x160
# A far routine. CMP AL, 80h; JB done; PUSH BX; MOV BX, table; CS: XLAT; POP BX; done: RETF
_CAPITALISE_CODE = (
    bytes.fromhex("3C80 7207 53 BB") + struct.pack("<H", _CAPITALS + 2 - 0x80) + bytes.fromhex("2ED7 5B CB")
)
_TABLES = {2: _CAPITALS, 4: _CAPITALS, 6: _COLLATION, 7: _NO_LEAD_BYTES}


class Country(Family):
    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        capitals = self._upper(bytes(range(256)))
        self.cpu.write(linear(DATA_SEGMENT, _CAPITALISE), _CAPITALISE_CODE)
        self.board.pack("H128s", linear(DATA_SEGMENT, _CAPITALS), 128, capitals[128:])
        self.board.pack("H256s", linear(DATA_SEGMENT, _COLLATION), 256, capitals)

    @carry_call(0x38)
    def country_information(self) -> None:
        regs = self.regs
        if (regs.bx if regs.al == 0xFF else regs.al) not in (0, _UNITED_STATES):
            raise DosError(Code.FILE_NOT_FOUND)
        # DX = FFFFh selects the country.
        if regs.dx != 0xFFFF:
            self.cpu.write(self.board.ds_dx, self._formats())
            regs.ax = regs.bx = _UNITED_STATES

    @status_call(0x63)
    def get_lead_bytes(self) -> None:
        """No character takes two bytes."""
        if self.regs.al != 0:
            raise DosError(Code.INVALID_FUNCTION)
        self.regs.ds, self.regs.si = DATA_SEGMENT, _NO_LEAD_BYTES

    @carry_call(0x65)
    def extended_country_information(self) -> None:
        regs, function = self.regs, self.regs.al
        if function == 0x01:
            self._give(
                struct.pack("<BHHH", 1, 38, _UNITED_STATES, _CODE_PAGE) + self._formats().ljust(34, b"\0")
            )
        elif function in _TABLES:
            self._give(struct.pack("<BHH", function, _TABLES[function], DATA_SEGMENT))
        elif function == 0x20:
            regs.dl = self._upper(bytes([regs.dl]))[0]
        elif function in (0x21, 0x22):
            address = self.board.ds_dx
            text = (
                self.cpu.read(address, regs.cx)
                if function == 0x21
                else self.board.read_string(address, b"\0", 0x10000)
            )
            self.cpu.write(address, self._upper(text or b""))
        elif function == 0x23:
            regs.ax = {b"N": 0, b"Y": 1}.get(bytes([regs.dl]).upper(), 2)
        else:
            raise Refused(f"country information AL={function:02X}h")

    @carry_call(0x66)
    def code_page(self) -> None:
        if self.regs.al != 1:
            raise Refused("switching the code page")
        self.regs.bx = self.regs.dx = _CODE_PAGE

    def _give(self, answer: bytes) -> None:
        self.regs.cx = min(self.regs.cx, len(answer))
        self.cpu.write(linear(self.regs.es, self.regs.di), answer[: self.regs.cx])

    def _formats(self) -> bytes:
        """The order of a date, the currency sign and the separators, which DOS 3 lays out anew."""
        if self.board.settings.dos_version < (2, 11):
            return struct.pack("<H2s2s2s", 0, b"$", b",", b".")
        separators = (b",", b".", b"-", b":")
        return struct.pack(
            "<H5s2s2s2s2sBBBHH2s", 0, b"$", *separators, 0, 2, 0, _CAPITALISE, DATA_SEGMENT, b","
        )

    def _upper(self, text: bytes) -> bytes:
        names = self.kernel.names
        return names.encode(names.upper(names.decode(text)))

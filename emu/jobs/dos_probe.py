"""Programs that make DOS calls of every kind in seeded random order, for measuring their prices.

They are made of nothing but moves and interrupts, and write to a port before each call.
"""

import random
import struct
from dataclasses import dataclass

MARKER_PORT = 0x80
PROGRAM = "PROBE.COM"
_MOVES = {"ax": 0xB8, "cx": 0xB9, "dx": 0xBA, "bx": 0xBB, "si": 0xBE, "di": 0xBF}
_MARK, _EXIT = bytes([0xE6, MARKER_PORT]), bytes.fromhex("B8004C CD21")
_TEXTS, _CODE, _DATA = 0x103, 0x1100, 0x8000
_SIZES = (1, 2, 16, 80, 80, 128, 300, 512, 512, 1024, 1500, 4096, 20_000)
_FIRST_HANDLE = 5
_STREAM = b"Some words, and a number: 1986\r" * 2000


@dataclass(frozen=True)
class Probe:
    files: dict[str, bytes | None]
    stdin: bytes


def make_probe(seed: int) -> Probe:
    script = _Script(random.Random(seed))
    return Probe(script.files | {PROGRAM: script.program()}, _STREAM)


class _Script:
    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        self._code, self._texts = bytearray(), bytearray()
        self.files: dict[str, bytes | None] = {"SUB": None, "SUB/INNER.DAT": bytes(9000)}
        self._old = [self._new_name() for _ in range(chance.randint(3, 22))]
        for index, name in enumerate(self._old):
            self.files[name] = bytes(
                chance.choice([100, 3000]) if index > 2 else chance.randint(20_000, 60_000)
            )
        self._made: list[str] = []

    def program(self) -> bytes:
        chance = self._chance
        self._call(0x4A00, bx=0x1000)
        # The model takes the input to be empty until it has been read from.
        self._call(0x3F00, bx=0, cx=1, dx=_DATA)
        scenes = [self._handles] * 4 + [self._blocks, self._child] * 2
        scenes += [self._names, self._streams, self._console, self._simple, self._bios]
        for scene in chance.sample(scenes, len(scenes)):
            scene()
        jump = b"\xe9" + struct.pack("<H", _CODE - _TEXTS)
        return jump + self._texts.ljust(_CODE - _TEXTS, b"\0") + self._code + _MARK + _EXIT

    def _call(self, ax: int, vector: int = 0x21, before: bytes = b"", **registers: int | str) -> None:
        for name, value in {**registers, "ax": ax}.items():
            word = self._text(value.encode() + b"\0") if isinstance(value, str) else value
            self._code += struct.pack("<BH", _MOVES[name], word)
        self._code += before + _MARK + bytes([0xCD, vector])

    def _text(self, data: bytes) -> int:
        self._texts += data
        return _TEXTS + len(self._texts) - len(data)

    def _new_name(self) -> str:
        letters = "".join(self._chance.choices("ABDEFGHIJKLMOPQRSTVWXYZ", k=self._chance.randint(4, 8)))
        return letters + self._chance.choice(["", ".D", ".DAT"])

    def _fcb(self, name: str, new_name: str = "") -> int:
        fields = [
            stem.ljust(8) + extension.ljust(3)
            for stem, _, extension in (name.partition("."), new_name.partition("."))
        ]
        return self._text(f"\0{fields[0]}\0\0\0\0\0{fields[1]}".encode().ljust(37, b"\0"))

    def _target(self) -> str:
        """A name to create: a new one, or one that is then emptied."""
        if self._made and self._chance.random() < 0.3:
            return self._chance.choice(self._made)
        self._made.append(self._new_name())
        return self._made[-1]

    def _handles(self) -> None:
        chance, source, target = self._chance, _FIRST_HANDLE, _FIRST_HANDLE + 1
        self._call(0x3D00, dx=chance.choice([*self._old[:3], "SUB\\INNER.DAT"]))
        self._call(0x3C00, cx=0, dx=self._target())
        for _ in range(chance.randint(0, 30)):
            if chance.random() < 0.3:
                self._call(
                    0x4200, bx=source, cx=0, dx=chance.randrange(40_000) & chance.choice([0xFFFF, 0xFE00])
                )
            if chance.random() < 0.6:
                self._call(0x3F00, bx=source, cx=chance.choice(_SIZES), dx=_DATA)
            else:
                self._call(0x4000, bx=target, cx=chance.choice(_SIZES[:-1]), dx=_DATA)
        self._call(0x3E00, bx=target)
        self._call(0x3E00, bx=source)

    def _blocks(self) -> None:
        chance = self._chance
        source, target = self._fcb(chance.choice(self._old[:3])), self._fcb(self._target())
        self._call(0x1A00, dx=_DATA)
        self._call(0x0F00, dx=source)
        self._call(0x1600, dx=target)
        for _ in range(chance.randint(0, 20)):
            function = chance.choice([0x14, 0x15, 0x27, 0x28])
            self._call(
                function << 8, cx=chance.choice([1, 4, 12]), dx=source if function in (0x14, 0x27) else target
            )
        self._call(0x1000, dx=target)
        self._call(0x1000, dx=source)

    def _names(self) -> None:
        first, second, third, fourth, folder = (self._new_name() for _ in range(5))
        self._call(0x3D00, dx=first)
        for name in (first, third):
            self._call(0x3C00, cx=0, dx=name)
            self._call(0x4000, bx=_FIRST_HANDLE, cx=self._chance.choice(_SIZES), dx=_DATA)
            self._call(0x3E00, bx=_FIRST_HANDLE)
        self._call(0x4300, dx=first)
        self._call(0x4301, cx=0x20, dx=first)
        self._call(0x5600, dx=first, di=second)
        self._call(0x1700, dx=self._fcb(third, fourth))
        self._call(0x1A00, dx=_DATA)
        self._call(0x4E00, cx=0, dx="*.*")
        for _ in range(4):
            self._call(0x4F00)
        self._call(0x4100, dx=second)
        self._call(0x1300, dx=self._fcb(fourth))
        self._call(0x3900, dx=folder)
        self._call(0x3600, dx=0)
        self._call(0x0D00)

    def _child(self) -> None:
        chance, name = self._chance, self._new_name().partition(".")[0]
        image = (_MARK + _EXIT).ljust(chance.choice([16, 700, 5000, 20_000]) + 16, b"\0")
        if chance.random() < 0.6:
            count = chance.choice([0, 5, 40, 300])
            header = -(-(28 + 4 * count) // 512) * 512
            size = header + len(image)
            fields = (
                size % 512,
                -(-size // 512),
                count,
                header // 16,
                0x40,
                0xFFFF,
                len(image) // 16,
                0x200,
                0,
                0,
                0,
                28,
                0,
            )
            image = (struct.pack("<2s13H", b"MZ", *fields) + struct.pack("<HH", 16, 0) * count).ljust(
                header, b"\0"
            ) + image
        name += ".EXE" if image.startswith(b"MZ") else ".COM"
        self.files[name] = image
        block = self._text(struct.pack("<7H", 0, 0x80, 0, 0x5C, 0, 0x6C, 0))
        # MOV [block + n], CS for each of the three pointers.
        fill = b"".join(b"\x8c\x0e" + struct.pack("<H", block + offset) for offset in (4, 8, 12))
        self._call(0x4B00, before=fill, bx=block, dx=name)

    def _streams(self) -> None:
        chance = self._chance
        for _ in range(50):
            match chance.choice([0x01, 0x02, 0x02, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x3F, 0x40, 0x40]):
                case 0x09:
                    self._call(0x0900, dx="x" * chance.randint(1, 20) + "$")
                case 0x0A:
                    self._call(0x0A00, dx=self._text(bytes([40]) + bytes(41)))
                case 0x3F | 0x40 as function:
                    self._call(function << 8, bx=function - 0x3F, cx=chance.choice(_SIZES[:-2]), dx=_DATA)
                case function:
                    self._call(function << 8, dx=ord("x"))

    def _console(self) -> None:
        chance, line = self._chance, self._text(b"some text, and its end\r\n" * 8)
        for _ in range(14):
            self._call(0x4000, bx=2, cx=chance.choice([1, 2, 10, 24, 48, 192]), dx=line)
        self._call(0x4500, bx=1)
        self._call(0x4600, bx=2, cx=1)
        for _ in range(6):
            self._call(0x0200, dx=ord("x"))
            self._call(0x0900, dx="x" * chance.randint(1, 12) + "$")
        self._call(0x4600, bx=_FIRST_HANDLE, cx=1)
        self._call(0x3E00, bx=_FIRST_HANDLE)
        for device, mode in (("CON", 0xE3), ("NUL", 0xC4)):
            self._call(0x3D01, dx=device)
            self._call(0x4401, bx=_FIRST_HANDLE, dx=mode)
            for count in (1, 10, 48):
                self._call(0x4000, bx=_FIRST_HANDLE, cx=count, dx=line)
            self._call(0x3E00, bx=_FIRST_HANDLE)

    def _simple(self) -> None:
        for ax in (0x1900, 0x3000, 0x3300, 0x3700, 0x2A00, 0x2C00, 0x2560):
            self._call(ax)
        self._call(0x4400, bx=1)
        self._call(0x4700, dx=0, si=_DATA)
        self._call(0x2900, si=self._new_name(), di=_DATA)
        self._call(0x4800, bx=0x10)
        # MOV ES, AX before the call, and PUSH CS; POP ES after it.
        self._code += b"\x8e\xc0"
        self._call(0x4900)
        self._call(0x3560)
        self._code += b"\x0e\x07"

    def _bios(self) -> None:
        chance = self._chance
        for vector, ax in (
            (0x11, 0),
            (0x12, 0),
            (0x16, 0x0200),
            (0x1A, 0),
            (0x10, 0x0F00),
            (0x10, 0x0300),
            (0x10, 0x0800),
        ):
            self._call(ax, vector, bx=0)
        for _ in range(4):
            self._call(0x0200, 0x10, bx=0, dx=chance.randrange(25) << 8 | chance.randrange(80))
            self._call(chance.choice([0x0978, 0x0A78]), 0x10, bx=7, cx=chance.choice([1, 1, 1, 40]))
            self._call(0x0E78, 0x10, bx=7)
            self._call(0x0600 | chance.randrange(3), 0x10, bx=0x0700, cx=0, dx=chance.randrange(25) << 8 | 79)

"""Random sequences of DOS calls, made on booted MS-DOS 2.00 and again on the built-in DOS.

    python -m tests.emu.dos.sequences $MSDOS_RELEASE/v2.0/bin FIRST_SEED COUNT

docs/dos-calls.md lists what is left out of the comparison, and why.
"""

import collections
import random
import re
import struct
import sys
import tempfile
from pathlib import Path

from emu import Machine, Settings
from emu.board.streams import Streams
from emu.dos.structures.names import Names, has_wildcards, matches
from emu.errors import MachineError
from emu.jobs.snapshot import DriveSnapshot

CALLS_A_SEQUENCE = 24
FILES = {
    "A.TXT": b"first line\r\nsecond\r\n" * 30,
    "AB.DAT": bytes(range(256)) * 9,
    "EMPTY": b"",
    "LOCKED.TXT": b"locked",
    "SUB": None,
    "SUB/IN.TXT": b"inner",
    "SUB/DEEP": None,
    "TXT": b"bare",
    # MOV AL, [80h]; MOV AH, [5Dh]; MOV DX, 11h; INT 21h: its tail is its status, its FCB how it ends.
    "Z.COM": bytes.fromhex("A08000 8A265D00 BA1100 CD21"),
}
START = DriveSnapshot(FILES, frozenset({"LOCKED.TXT"}))
STDIN = b"abc\r\none two\bx\r\n\x01yes\r\n" * 20
NAMES = [
    "A.TXT",
    "a.txt",
    "AB.DAT",
    "EMPTY",
    "LOCKED.TXT",
    "IN.TXT",
    "TXT",
    "NEW",
    "NEW.TXT",
    "B.OUT",
    "SUB",
    "DEEP",
]
ODD_NAMES = [
    "",
    ".",
    "..",
    ".TXT",
    "TXT.",
    "LONGFILENAME.TEXT",
    "NUL",
    "NUL.TXT",
    "SUB\\",
    "*.*",
    "A*.*",
    "?.TXT",
    "*",
]
PREFIXES = [
    "\\",
    "C:",
    "c:\\",
    "SUB\\",
    "\\SUB\\",
    "SUB/",
    "..\\",
    ".\\",
    "NONE\\",
    "SUB\\..\\",
    "A.TXT\\",
    "Q:",
]
FIELDS = ["A.TXT", "a.txt", "AB.DAT", "EMPTY", "LOCKED.TXT", "IN.TXT", "NEW", "B.OUT", "SUB", "TXT", "NUL"]
PATTERNS = ["*.*", "A*.*", "?.TXT", "*.TXT", "*", "*.OUT", "X*.*"]
# Offsets in a block of memory that the sequence allocates.
PATH, SECOND_PATH, FCBS, SEARCH_FCB, TRANSFER, DATA, BLOCK_BYTES = (
    0,
    0x80,
    0x100,
    0x200,
    0x400,
    0x1000,
    0x2000,
)
REGISTERS = ("ax", "bx", "cx", "dx", "si", "di", "bp")
names = Names("cp437")


class Dos:
    """Makes calls, and logs all that a program could rely on."""

    def __init__(self, session):
        self.session, self.cpu, self.regs, self.log = session, session.board.cpu, session.board.regs, []
        session.begin_batch(self.streams_for_job())
        session.call_dos({"ax": 0x4800, "bx": BLOCK_BYTES // 16})
        self.segment = self.regs.ax
        self.put(0, bytes(BLOCK_BYTES))
        session.call_dos({"ax": 0x1A00, "ds": self.segment, "dx": TRANSFER})

    def streams_for_job(self):
        self.streams = Streams(STDIN, None, None)
        return self.streams

    def put(self, offset, data):
        self.cpu.write(self.segment * 16 + offset, data)

    def get(self, offset, count):
        return self.cpu.read(self.segment * 16 + offset, count)

    def note(self, what, value):
        self.log.append((what, value))

    def call(self, what, ax, *, unstated=(), has_code=True, has_registers=True, **given):
        """`unstated` registers have no documented value after a success. True unless the carry is set."""
        values = dict(zip(REGISTERS, (ax, 0x1111, 0x2222, 0x3333, 0x4444, 0x5555, 0x6666), strict=True))
        self.session.call_dos(values | {"ds": self.segment, "es": self.segment} | given)
        failed = bool(self.regs.flags & 1) and ax >= 0x3800
        left_out = ([] if has_code else ["ax"]) if failed else unstated
        left_out = REGISTERS[1:] if failed and not has_registers else left_out
        seen = {name: getattr(self.regs, name) for name in REGISTERS if name not in left_out}
        seen = {
            name: f"{value:X}"
            for name, value in seen.items()
            if name == "ax" or value != (values | given)[name]
        }
        self.note(f"{ax:04X} {what}", (failed, seen))
        return not failed


class Sequence:
    """Its choices depend only on the seed and on DOS's answers."""

    def __init__(self, dos, seed):
        self.dos, self.regs, self.chance = dos, dos.regs, random.Random(seed)
        self.handles, self.fcbs, self.blocks = {}, {}, []
        self.has_gap, self.read_only = False, set()
        self.search, self.addresses = None, {}
        self.has_resident = self.has_seen_fat = False

    def run(self):
        kinds = [self.by_path] * 5 + [self.by_handle] * 5 + [self.by_fcb_name] * 3 + [self.by_open_fcb] * 4
        kinds += [self.find, self.find, self.parse, self.memory, self.characters, self.system, self.processes]
        for _ in range(CALLS_A_SEQUENCE):
            self.chance.choice(kinds)()
        for handle in self.handles:
            self.dos.call("close", 0x3E00, bx=handle, unstated=["ax"])
        for place in self.fcbs:
            self.dos.call("FCB close", 0x1000, dx=self.addresses[place])

    def pick(self, *choices):
        return self.chance.choice(choices)

    def path(self, place=PATH):
        name = self.chance.choice(ODD_NAMES if self.chance.random() < 0.25 else NAMES)
        path = self.chance.choice(PREFIXES) * (self.chance.random() < 0.35) + name
        self.dos.put(place, path.encode() + b"\0")
        return path

    def is_open(self, path):
        """DOS 2 does not guard a file that is open, and two writers damage the disk."""
        field = names.to_field(
            names.shorten(path.replace("/", "\\").rpartition("\\")[2].rpartition(":")[2]) or ""
        )
        opened = [*self.handles.values(), *self.fcbs.values()]
        return any(matches(field, names.to_field(name)) for name in opened if name)

    @staticmethod
    def last_name(path):
        return names.shorten(path.replace("/", "\\").rpartition("\\")[2].rpartition(":")[2])

    def by_path(self):
        dos, path = self.dos, self.path()
        ax = self.pick(
            0x3900,
            0x3A00,
            0x3B00,
            0x3B00,
            0x3C00,
            0x3C00,
            0x3D00,
            0x3D01,
            0x3D02,
            0x3D02,
            0x3D03,
            0x4100,
            0x4300,
            0x4301,
            0x4302,
            0x5600,
        )
        if self.is_open(path) or len(self.handles) > 5 or (ax == 0x3B00 and self.fcbs):
            return
        name, is_root = self.last_name(path) or "", path.removeprefix("c:") in ("\\", "c:\\")
        if (ax >> 8 in (0x41, 0x43, 0x56) and name.startswith("NUL")) or (
            ax >> 8 in (0x39, 0x3A, 0x3D, 0x43) and (is_root or re.search(r"(^|[\\/:])\.\.?$", path))
        ):
            return
        has_code = "Q:" not in path and not (ax == 0x3900 and re.search(r"[*?]|(^|[\\/:])$", path))
        self.search = None
        if ax >> 8 in (0x3C, 0x3D):
            if dos.call(path, ax, has_code=has_code, dx=PATH, cx=self.pick(0, 0, 0, 1, 2, 0x20)):
                self.handles[self.regs.ax] = self.last_name(path)
        elif ax == 0x5600:
            new = self.path(SECOND_PATH)
            if re.search(r"[*?]", new):
                return
            dos.call(
                f"{path} to {new}",
                ax,
                has_code=has_code and "Q:" not in new,
                dx=PATH,
                di=SECOND_PATH,
                unstated=["ax"],
            )
        else:
            attributes = self.pick(0, 1, 2, 4, 0x20, 0x21, 0x10, 8)
            dos.call(f"{path} {attributes:X}", ax, has_code=has_code, dx=PATH, cx=attributes, unstated=["ax"])
        dos.call("current directory", 0x4700, dx=0, si=DATA, unstated=["ax"])
        dos.note(
            f"directory after {ax:04X} {path}", dos.get(DATA, 64).partition(b"\0")[0].replace(b"/", b"\\")
        )

    def by_handle(self):
        dos, regs = self.dos, self.regs
        handle = self.pick(*self.handles, *self.handles, *self.handles, self.pick(12, 19, 20, 300))
        count, what = self.pick(0, 1, 5, 128, 512, 513, 2000), f"handle of {self.handles.get(handle)}"
        match self.pick("read", "read", "write", "write", "seek", "seek", "close", "copy", "date", "control"):
            case "read":
                if dos.call(what, 0x3F00, bx=handle, cx=count, dx=DATA) and not self.has_gap:
                    dos.note("read", dos.get(DATA, regs.ax))
            case "write":
                self.note_gap(handle)
                dos.put(DATA, self.chance.randbytes(count))
                dos.call(f"{what} {count}", 0x4000, bx=handle, cx=count, dx=DATA)
            case "seek":
                dos.call(
                    what, 0x4200 | self.pick(0, 0, 1, 2, 3), bx=handle, cx=0, dx=self.pick(0, 0, 3, 130, 700)
                )
            case "close":
                dos.call(what, 0x3E00, bx=handle, unstated=["ax"])
                self.handles.pop(handle, None)
            case "copy" if len(self.handles) < 6:
                other = self.pick(None, *{9, 10, 25} - {handle})
                self.handles.pop(other, None)
                if (
                    dos.call(
                        what,
                        0x4600 if other else 0x4500,
                        bx=handle,
                        cx=other or 0,
                        unstated=["ax"] * bool(other),
                    )
                    and other != handle
                ):
                    self.handles[other or regs.ax] = self.handles[handle]
            case "date":
                if dos.call(
                    what, 0x5700 | self.pick(1, 1, 2), bx=handle, cx=0x6000, dx=0x0A21, unstated=["ax"]
                ):
                    dos.call(what, 0x5700, bx=handle, unstated=["ax"])
            case "control":
                ax = 0x4400 | self.pick(0, 6, 7, 2)
                if dos.call(what, ax, bx=handle, cx=0, dx=DATA, unstated=["ax", "dx"]):
                    dos.note(f"{ax:04X} {what}", regs.dl if ax == 0x4400 else regs.al)

    def note_gap(self, handle):
        """What lies between the old end and a write beyond it is whatever the disk held."""
        call, regs = self.dos.session.call_dos, self.regs
        if handle in self.handles:
            call({"ax": 0x4201, "bx": handle, "cx": 0, "dx": 0})
            position = regs.ax
            call({"ax": 0x4202, "bx": handle, "cx": 0, "dx": 0})
            self.has_gap |= position > regs.ax
            call({"ax": 0x4200, "bx": handle, "cx": 0, "dx": position})

    def fcb(self, place, name, attributes=None):
        """Returns the address for DX."""
        field = names.to_field(name)
        drive = self.pick(0, 0, 0, 3, 3, 17)
        self.dos.put(place - 7, bytes([0xFF, 0, 0, 0, 0, 0, attributes or 0, drive]) + field + bytes(26))
        return place if attributes is None else place - 7, f"{drive}:{field.decode()} {attributes}"

    def by_fcb_name(self):
        dos, ax = self.dos, self.pick(0x0F00, 0x0F00, 0x0F00, 0x1600, 0x1600, 0x1300, 0x1700, 0x2300, 0x1000)
        name = self.chance.choice(PATTERNS if self.chance.random() < 0.25 else FIELDS)
        place = next((each for each in range(FCBS + 8, FCBS + 0xC0, 0x40) if each not in self.fcbs), None)
        # Closing a block that was never opened empties the file, unless there is none.
        name = "NONE" if ax == 0x1000 else name
        if place is None or self.is_open(name) or (ax == 0x1600 and self.is_read_only(name)):
            return
        self.search = None
        dx, what = self.fcb(place, name, self.pick(None, None, None, 0, 2, 6))
        if ax == 0x1700:
            new = self.chance.choice(FIELDS + PATTERNS)
            dos.put(place + 17, field := names.to_field(new))
            what += f" to {field.decode()}"
        dos.put(place + 14, b"\x40\0" * (ax == 0x2300))
        dos.call(what, ax, dx=dx)
        if self.regs.al == 0 and ax in (0x0F00, 0x1600):
            dos.note(f"opened {ax:04X} {what}", dos.get(place, 20))
            # DOS 2 leaves the wildcards in the block, and would close whichever file they match then.
            if not has_wildcards(name):
                self.fcbs[place], self.addresses[place] = name.upper(), dx
                self.read_only = (
                    self.read_only | {place} if self.is_read_only(name) else self.read_only - {place}
                )
        elif self.regs.al == 0 and ax == 0x2300:
            dos.note(f"size {what}", dos.get(place + 33, 3))

    def is_read_only(self, name):
        """DOS 2 lets an FCB overwrite such a file."""
        self.dos.put(PATH, name.encode() + b"\0")
        self.dos.session.call_dos({"ax": 0x4300, "ds": self.dos.segment, "dx": PATH})
        return name != "NUL" and not self.regs.flags & 1 and self.regs.cx & 1

    def by_open_fcb(self):
        if not self.fcbs or self.has_seen_fat:
            return
        dos, place = self.dos, self.pick(*self.fcbs)
        ax = self.pick(0x1400, 0x1400, 0x1500, 0x1500, 0x2100, 0x2200, 0x2400, 0x2700, 0x2800, 0x1000)
        if ax in (0x1500, 0x2200, 0x2800) and place in self.read_only:
            return
        self.search = None
        if self.chance.random() < 0.3:
            dos.put(place + 14, struct.pack("<H", self.pick(1, 10, 63, 64, 128, 512)))
        if self.chance.random() < 0.4:
            dos.put(place + 33, struct.pack("<I", self.pick(0, 0, 1, 2, 5, 130)))
        block, record_bytes, size = struct.unpack("<HHI", dos.get(place + 12, 8))
        record = (
            block * 128 + dos.get(place + 32, 1)[0]
            if ax < 0x2000
            else int.from_bytes(dos.get(place + 33, 3), "little")
        )
        self.has_gap |= ax in (0x1500, 0x2200, 0x2800) and record * record_bytes > size
        if ax == 0x1000 and self.chance.random() < 0.3:
            dos.put(place + 16, struct.pack("<I", size // 2))
        dos.put(TRANSFER, self.chance.randbytes(0x800))
        what = f"FCB of {self.fcbs[place]}, record {record} of {record_bytes}, size {size}"
        dos.call(
            what, ax, dx=self.addresses[place], cx=self.pick(0, 1, 1, 3, 4), unstated=["ax"] * (ax == 0x2400)
        )
        dos.note(f"fields {ax:04X} {what}", (dos.get(place + 12, 8), dos.get(place + 32, 5)))
        if not self.has_gap:
            dos.note(f"records {ax:04X} {what}", dos.get(TRANSFER, 0x800))
        if ax == 0x1000:
            del self.fcbs[place]

    def find(self):
        dos, regs = self.dos, self.regs
        if self.search is None or self.chance.random() < 0.3:
            attributes = self.pick(0, 0, 2, 0x10, 0x16)
            if self.chance.random() < 0.5:
                path = self.path()
                if path.removeprefix("c:") == "\\":
                    self.search = None
                    return
                self.search = (0x4E00, f"{path} {attributes:X}", {"dx": PATH, "cx": attributes})
            else:
                dx, what = self.fcb(
                    SEARCH_FCB, self.chance.choice(PATTERNS + FIELDS), self.pick(None, attributes)
                )
                self.search = (0x1100, what, {"dx": dx})
        for _ in range(self.pick(1, 3, 12)):
            ax, what, given = self.search
            found = dos.call(what, ax, **given, unstated=["ax"] * (ax > 0x4000)) and (
                ax > 0x4000 or regs.al == 0
            )
            if not found:
                self.search = None
                return
            if ax > 0x4000:
                name, entry = dos.get(TRANSFER + 30, 13).partition(b"\0")[0], dos.get(TRANSFER + 21, 9)
                attributes, size = entry[0], entry[5:]
                if "NUL" in what:
                    self.search = None
                    return
            else:
                entry = dos.get(TRANSFER + 7 * (given["dx"] != SEARCH_FCB), 33)
                name, attributes, size = entry[:12], entry[12], entry[29:]
            # The directory is brought up to date only when a file is closed.
            is_settled = not self.handles and not self.fcbs
            dos.note(
                f"found {ax:04X} {what}",
                (name, attributes & ~0x20, (size, attributes) if is_settled else None),
            )
            self.search = (0x4F00 if ax > 0x4000 else 0x1200, what, given)

    def parse(self):
        pieces = [*'ab.:;,=+*? \t/\\"[]<>|', "c:", "q:", "name", "toolongname", ".txt"]
        text = "".join(self.chance.choices(pieces, k=self.chance.randrange(6)))
        self.dos.put(DATA, text.encode() + b"\r")
        self.dos.put(SECOND_PATH, b"\x02OLDNAME OLD1234")
        self.dos.call(repr(text), 0x2900 | (options := self.chance.randrange(16)), si=DATA, di=SECOND_PATH)
        self.dos.note(f"parsed {text!r} {options}", self.dos.get(SECOND_PATH, 16))

    def memory(self):
        """The two DOSes differ in size, so addresses are compared from the first block on."""
        dos, size = self.dos, self.pick(0, 1, 16, 300)
        action = self.pick(0x4800, 0x4900) if self.has_resident else self.pick(0x4800, 0x4800, 0x4900, 0x4A00)
        if action == 0x4800:
            if dos.call(f"{size}", action, bx=size, unstated=["ax"]):
                self.blocks.append(self.regs.ax)
                dos.note("block", self.has_resident or self.regs.ax - dos.segment)
        elif self.blocks:
            block = self.pick(*self.blocks)
            dos.call(f"{size}", action, es=block, bx=size, unstated=["ax"])
            if action == 0x4900:
                self.blocks.remove(block)
        else:
            dos.call("no block", action, es=dos.segment + 0x31, bx=size)

    def characters(self):
        dos, ax = self.dos, self.pick(0x0100, 0x0200, 0x0600, 0x0700, 0x0800, 0x0900, 0x0A00, 0x0B00, 0x3F00)
        dos.put(DATA, b"text$" + bytes(40) if ax == 0x0900 else bytes([self.pick(1, 4, 40), 0]) + bytes(40))
        dx = DATA if ax in (0x0900, 0x0A00, 0x3F00) else self.pick(65, 0xFF) if ax == 0x0600 else 66
        dos.call(
            "characters",
            ax,
            bx=0,
            cx=3,
            dx=dx,
            unstated=["ax"] * (ax in (0x0200, 0x0900, 0x0A00) or dx == 65),
        )
        dos.note(f"line {ax:04X}", dos.get(DATA, 42))

    def processes(self):
        dos, regs, segment = self.dos, self.regs, self.dos.segment
        program = self.pick("\\Z.COM", "\\Z.COM", "\\NONE.COM", "NONE\\Z.COM")
        dos.put(PATH, program.encode() + b"\0")
        self.search = None
        match self.pick("run", "run", "overlay", "copy", "current", "country", "parameters", "devices"):
            case "run" if not self.is_open("Z.COM"):
                ending = self.pick(0x4C, 0x4C, 0x00, 0x31)
                dos.put(DATA, bytes([self.pick(0, 7), ending]) + bytes(126))
                dos.put(SECOND_PATH, struct.pack("<7H", 0, *(DATA, segment) * 3))
                if ending == 0x31 and self.handles:
                    return
                if dos.call(
                    program, 0x4B00, dx=PATH, bx=SECOND_PATH, unstated=REGISTERS, has_registers=False
                ):
                    self.has_resident |= ending == 0x31
                    dos.call(f"status after {ending:X}", 0x4D00)
                dos.call("transfer address", 0x1A00, dx=TRANSFER)
            case "overlay" if not self.is_open("Z.COM"):
                dos.put(SECOND_PATH, struct.pack("<2H", segment + DATA // 16, 0))
                if dos.call(
                    program,
                    self.pick(0x4B03, 0x4B03, 0x4B02),
                    dx=PATH,
                    bx=SECOND_PATH,
                    unstated=REGISTERS,
                    has_registers=False,
                ):
                    dos.note("overlay", dos.get(DATA, 12))
            case "copy":
                dos.call("copy PSP", 0x2600, dx=segment + DATA // 16, unstated=["ax"])
                dos.note("PSP", (dos.get(DATA, 2), dos.get(DATA + 5, 1), dos.get(DATA + 0x50, 3)))
            case "current":
                dos.call("PSP", 0x5100, unstated=["bx"])
                dos.note("PSP", dos.cpu.read(regs.bx * 16, 2))
                dos.call("PSP", 0x5000, bx=regs.bx)
                dos.call("busy flag", 0x3400, unstated=["bx"])
                dos.note("busy", dos.cpu.read(regs.es * 16 + regs.bx, 1))
                dos.call("lists", 0x5200, unstated=["bx"])
                dos.note("first block", dos.cpu.read(dos.cpu.read_word(regs.es * 16 + regs.bx - 2) * 16, 1))
            case "country":
                if dos.call("country", 0x3800, dx=DATA, unstated=["ax", "bx"]):
                    dos.note("country", dos.get(DATA, 4))
            case "parameters":
                ax, drive = self.pick(0x1F00, 0x3200, 0x1B00), self.pick(0, 3, 17)
                if ax != 0x1B00 or not self.fcbs:
                    dos.call("parameters", ax, dx=drive, unstated=["bx"])
                    if regs.al != 0xFF:
                        dos.note(
                            f"parameters {ax:04X}",
                            dos.cpu.read(regs.ds * 16 + regs.bx, 1 if ax == 0x1B00 else 18),
                        )
                    self.has_seen_fat |= ax == 0x1B00
            case "devices":
                dos.call("flush and read", 0x0C00 | self.pick(1, 7, 8, 2), unstated=[])

    def system(self):
        dos = self.dos
        match self.pick(*range(9)):
            case 0:
                dos.call(
                    "date",
                    0x2B00,
                    cx=self.pick(1979, 1984, 1987, 2099, 2100),
                    dx=self.pick(0x021D, 0x0C1F, 0x0D01, 0x0100),
                )
                dos.call("date", 0x2A00)
            case 1:
                dos.call(
                    "time", 0x2D00, cx=self.pick(0x0C1E, 0x1800, 0x003C), dx=self.pick(0, 0x3C00, 0x0064)
                )
                dos.call("time", 0x2C00, unstated=["cx", "dx"])
                dos.note("hour", self.regs.ch)
            case 2:
                dos.call("verify", 0x2E00 | self.pick(0, 1), dx=0)
                dos.call("verify", 0x5400)
            case 3:
                dos.call("break", 0x3300 | self.pick(0, 1, 9), dx=self.pick(0, 1), unstated=["ax"])
            case 4:
                dos.call("drive", 0x0E00, dx=self.pick(2, 17), unstated=["ax"])
                dos.call("drive", 0x1900)
            case 5:
                drive = self.pick(0, 3, 17)
                dos.call("free space", 0x3600, dx=drive, unstated=["bx"] + ["dx"] * (drive > 3))
                dos.call("allocation", 0x1C00, dx=self.pick(0, 3, 17), unstated=["bx"])
            case 6:
                dos.call("vector", 0x2560, dx=self.chance.randrange(0x10000))
                dos.call("vector", 0x3500 | self.pick(0x60, 0x7D))
            case 7:
                dos.call(
                    "unused",
                    self.pick(0x1805, 0x1D05, 0x1E05, 0x2005, 0x7105, 0xEE05, 0x4D00, 0x3700),
                )
                dos.call("reset", 0x0D00, unstated=["ax"])
            case 8:
                dos.call("version", 0x3000, unstated=["bx", "cx"])
                dos.call("transfer address", 0x2F00)
                dos.call("directory", 0x4700, dx=self.pick(3, 17), si=DATA, unstated=["ax"])


def log_of(settings, seed):
    with tempfile.TemporaryDirectory() as name:
        START.write(Path(name))
        with Machine(settings, name, strict_calls=False).power_on() as session:
            dos = Dos(session)
            sequence = Sequence(dos, seed)
            sequence.run()
            dos.note("output", session.end_batch(None).stdout)
        after = DriveSnapshot.read(Path(name))
    files = {name: data and (len(data) if sequence.has_gap else data) for name, data in after.files.items()}
    return [*dos.log, ("names", sorted(files)), ("files", files), ("read-only", after.read_only)]


def first_difference(boot, seed):
    """None, or the call with MS-DOS's answer and ours."""
    try:
        real = log_of(Settings(ram=96 * 1024, boot=str(boot), disk="none"), seed)
    except MachineError as error:
        return "the run", str(error), None
    ours = log_of(Settings(ram=96 * 1024, dos="2.0", disk="none"), seed)
    for theirs, mine in zip(real, ours, strict=False):
        if theirs != mine:
            return theirs[0], theirs[1], mine[1]
    return None


if __name__ == "__main__":
    boot, first, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    kinds = collections.Counter()
    for seed in range(first, first + count):
        if difference := first_difference(boot, seed):
            call, theirs, mine = difference
            kinds[kind := call[:2] + str(theirs)[:20]] += 1
            if kinds[kind] <= 4:
                print(f"{seed}: {call}: MS-DOS {str(theirs)[:130]}, ours {str(mine)[:130]}", flush=True)
    print(f"{count - kinds.total():,} of {count:,} sequences agree")

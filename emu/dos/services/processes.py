"""Starting and ending programs."""

from contextlib import suppress

from emu.bios.services import serves, stub_address
from emu.board import CARRY, linear
from emu.dos.kernel.handlers import BY_CTRL_C
from emu.dos.kernel.loader import Invocation, load_process
from emu.dos.kernel.state import Kernel
from emu.dos.services.calls import DOS, Family, carry_call
from emu.dos.structures import psp
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.executable import MOST_READ_BYTES, Executable, parse_executable
from emu.errors import Crashed

LARGEST_ENVIRONMENT = 0x8000
_RUN, _LOAD, _OVERLAY = 0, 1, 3
_ENDED_NORMALLY, _STAYED_RESIDENT = 0, 3
_FAIL = 3


class Processes(Family):
    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        self._child_status = 0
        kernel.handlers.abort = self._abort

    @carry_call(0x4B)
    def execute_program(self) -> None:
        mode, parameters = self.regs.al, linear(self.regs.es, self.regs.bx)
        if mode not in (_RUN, _LOAD, _OVERLAY):
            raise DosError(Code.INVALID_FUNCTION)
        letter, path, program = self._read_program()
        if mode == _OVERLAY:
            segment, relocation = self.board.unpack("HH", parameters)
            image = program.relocated(relocation)
            name = str(path).rpartition("\\")[2]
            self.kernel.before_code_changes((name, range(linear(segment), linear(segment) + len(image))))
            self.cpu.write(linear(segment), image)
            return
        invocation = self._invocation(path, parameters)._replace(letter=letter)
        self.kernel.before_code_changes()
        self.kernel.suspend_current()
        process = load_process(self.kernel, program, invocation)
        segment, offset = self.board.return_address()
        for address in (psp.EXIT_VECTORS, linear(process.psp, psp.SAVED_VECTORS)):
            self.board.pack("HH", address, offset, segment)
        self.kernel.add_process(process)
        start = process.registers
        if mode == _RUN:
            self.kernel.resume(start)
        else:
            # A debugger finds the child's AX on the child's stack.
            sp = (start["sp"] - 2) & 0xFFFF
            self.cpu.write_word(linear(start["ss"], sp), start["ax"])
            self.board.pack("4H", parameters + 14, sp, start["ss"], start["ip"], start["cs"])

    @serves(0x20)
    @serves(DOS, 0x00)
    def terminate(self) -> None:
        self._end(0, _ENDED_NORMALLY)

    @serves(DOS, 0x4C)
    def exit(self) -> None:
        self._end(self.regs.al, _ENDED_NORMALLY)

    @serves(0x23)
    def end_at_ctrl_c(self) -> None:
        self._abort(BY_CTRL_C)

    @serves(0x24)
    def fail_at_critical_error(self) -> None:
        self.regs.al = _FAIL

    @serves(DOS, 0x31)
    def keep_process(self) -> None:
        self._stay_resident(self.regs.al, self.regs.dx)

    @serves(0x27)
    def terminate_and_stay_resident(self) -> None:
        self._stay_resident(0, -(-self.regs.dx // 16))

    @carry_call(0x4D)
    def child_status(self) -> None:
        """It can be read only once."""
        self.regs.ax, self._child_status = self._child_status, 0

    @serves(DOS, 0x26)
    def copy_psp(self) -> None:
        template = self.cpu.read(linear(self.kernel.psp), psp.PSP_BYTES)
        top = self.cpu.read_word(linear(self.kernel.psp, psp.MEMORY_TOP))
        psp.write_psp(self.board, self.regs.dx, top, template)

    @serves(DOS, 0x55)
    def create_child_psp(self) -> None:
        kernel = self.kernel
        # DOS 2 takes the top of memory from the parent, and DOS 3 from SI.
        parents_top = self.cpu.read_word(linear(kernel.psp, psp.MEMORY_TOP))
        top = self.regs.si if self.board.settings.dos_version[0] >= 3 else parents_top
        template = self.cpu.read(linear(kernel.psp), psp.PSP_BYTES)
        kernel.suspend_current()
        kernel.create_child_psp(self.regs.dx, top, template)

    @serves(DOS, 0x50)
    def set_current_psp(self) -> None:
        self.kernel.psp = self.regs.bx

    @serves(DOS, 0x51, 0x62)
    def get_current_psp(self) -> None:
        self.regs.bx = self.kernel.psp

    def _read_program(self) -> tuple[str, str, Executable]:
        (drive, volume, _), entry = self.kernel.find(self.board.ds_dx)
        if entry.is_directory:
            raise DosError(Code.ACCESS_DENIED)
        program = parse_executable(volume.peek(entry, MOST_READ_BYTES))
        volume.load(entry.path, volume.size(entry), program)
        return drive.letter, entry.path, program

    def _invocation(self, path: str, parameters: int) -> Invocation:
        board = self.board
        segment = self.cpu.read_word(parameters) or self.cpu.read_word(
            linear(self.kernel.psp, psp.ENVIRONMENT)
        )
        variables = b""
        if segment and board.read_byte(linear(segment)):
            found = board.read_string(linear(segment), b"\0\0", LARGEST_ENVIRONMENT)
            if found is None:
                raise DosError(Code.INVALID_ENVIRONMENT)
            variables = found + b"\0"
        tail, first_fcb, second_fcb = (board.read_pointer(parameters + offset) for offset in (2, 6, 10))
        read = self.cpu.read
        return Invocation(path, variables, read(tail, 128), read(first_fcb, 12), read(second_fcb, 12))

    def _abort(self, how: int) -> None:
        cause = "Ctrl-C" if how == BY_CTRL_C else "its answer to a critical error"
        self.board.notice("aborted", f"the program was ended by {cause}")
        self._end(0, how)

    def _stay_resident(self, status: int, paragraphs: int) -> None:
        # DOS ignores a failure here.
        with suppress(DosError):
            self.kernel.arena.resize(self.kernel.psp, max(paragraphs, 6))
        self.kernel.resident.add(self.kernel.psp)
        self._end(status, _STAYED_RESIDENT)

    def _end(self, status: int, how: int) -> None:
        kernel, board = self.kernel, self.board
        ending = kernel.psp
        parent = self.cpu.read_word(linear(ending, psp.PARENT))
        self._child_status = how << 8 | status
        self.cpu.write(
            psp.EXIT_VECTORS, self.cpu.read(linear(ending, psp.SAVED_VECTORS), psp.EXIT_VECTOR_BYTES)
        )
        # A command interpreter makes itself its own parent, and so survives its own end.
        leaves = how != _STAYED_RESIDENT and parent != ending
        board.clock.charge(kernel.costs.begin_exit())
        if leaves:
            kernel.files.close_all()
        board.clock.charge(kernel.costs.finish_exit())
        if board.read_pointer(psp.EXIT_VECTORS) == stub_address(0x22):
            kernel.finish(status)
            return
        kernel.before_code_changes()
        if leaves:
            try:
                kernel.arena.free_all(ending)
            except DosError:
                raise Crashed(
                    f"the program that ends at {board.caller()} has damaged DOS's chain of memory blocks"
                ) from None
            kernel.remove_process(ending)
        kernel.psp = parent
        kernel.transfer_address = (parent, psp.COMMAND_TAIL)
        registers = kernel.suspended.get(parent) or board.caller_registers()
        offset, segment = board.unpack("HH", psp.EXIT_VECTORS)
        kernel.resume(registers | {"cs": segment, "ip": offset, "flags": registers["flags"] & ~CARRY})

"""The memory services."""

from collections.abc import Iterator
from contextlib import contextmanager

from emu.dos.services.calls import Family, carry_call
from emu.dos.structures.arena import FREE, NoRoom
from emu.dos.structures.codes import Code, DosError


class Memory(Family):
    @carry_call(0x48)
    def allocate_memory(self) -> None:
        with self._telling_the_largest():
            self.regs.ax = self.kernel.arena.allocate(self.regs.bx, self.kernel.psp)

    @carry_call(0x49)
    def free_memory(self) -> None:
        self.kernel.arena.set_owner(self.regs.es, FREE)

    @carry_call(0x4A)
    def resize_memory(self) -> None:
        with self._telling_the_largest():
            self.kernel.arena.resize(self.regs.es, self.regs.bx)
        self.kernel.arena.set_owner(self.regs.es, self.kernel.psp)
        self.regs.ax = self.regs.es

    @carry_call(0x58)
    def allocation_strategy(self) -> None:
        if self.regs.al == 0:
            self.regs.ax = self.kernel.arena.strategy
        elif self.regs.al == 1:
            self.kernel.arena.strategy = self.regs.bl
        else:
            raise DosError(Code.INVALID_FUNCTION)

    @contextmanager
    def _telling_the_largest(self) -> Iterator[None]:
        try:
            yield
        except NoRoom as refusal:
            self.regs.bx = refusal.largest
            raise

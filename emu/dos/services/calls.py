"""What the families of services share, and DOS's two ways of reporting an error."""

import functools
from collections.abc import Callable
from typing import TypeVar

from emu.bios.services import serves
from emu.board import CARRY
from emu.dos.kernel.state import Kernel
from emu.dos.services.dos2 import code_of_dos_2
from emu.dos.structures.codes import DosError

DOS = 0x21


class Family:
    """A group of services."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.board = kernel.board
        self.cpu = kernel.board.cpu
        self.regs = kernel.board.regs


_Family = TypeVar("_Family", bound=Family)
_Service = Callable[[_Family], None]


def carry_call(*functions: int) -> Callable[[_Service[_Family]], _Service[_Family]]:
    """A call in DOS 2's style: on failure the carry flag is set, and AX holds the code."""

    def decorate(method: _Service[_Family]) -> _Service[_Family]:
        @functools.wraps(method)
        def call(family: _Family) -> None:
            # Cleared first, since EXEC leaves the caller's stack.
            family.board.return_flag(CARRY, False)
            try:
                method(family)
            except DosError as error:
                code = code_of_dos_2(family.kernel, error.code) if family.kernel.is_dos_2 else error.code
                family.regs.ax = family.kernel.last_error = code
                family.board.return_flag(CARRY, True)

        return serves(DOS, *functions)(call)

    return decorate


def status_call(*functions: int) -> Callable[[Callable[[_Family], int | None]], _Service[_Family]]:
    """A call in DOS 1's style: AL is FFh on failure, else the method's result or zero."""

    def decorate(method: Callable[[_Family], int | None]) -> _Service[_Family]:
        @functools.wraps(method)
        def call(family: _Family) -> None:
            try:
                family.regs.al = method(family) or 0
            except DosError as error:
                family.kernel.last_error = error.code
                family.regs.al = 0xFF

        return serves(DOS, *functions)(call)

    return decorate

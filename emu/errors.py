"""The errors for a run that the machine cannot start or finish."""

from typing import Any

from proper16_base.errors import Proper16Error


class MachineError(Proper16Error):
    """The message names the place and the cause, and is fit to show as it is."""

    result: Any = None
    """The `emu.Result` up to the stop, if the machine was running."""

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A worker sends back only the message."""
        return type(self), self.args


class MachineTooSmall(MachineError):
    """The job does not fit. On a machine with more memory or disk it might."""


class NotEnoughMemory(MachineTooSmall):
    """The program, or DOS itself, does not fit in the RAM."""


class DiskFull(MachineTooSmall):
    """A file does not fit on the disk, or the program keeps writing to a full one."""


class BudgetExceeded(MachineError):
    """The program was still running when its cycle budget ran out."""


class Crashed(MachineError):
    """The program ran into empty memory, divided by zero, or restarted the machine."""


class BadDisk(MachineError):
    """A disk image is truncated, damaged, or of a kind that is not read."""


class BootFailed(MachineError):
    """The disk has no system, or its system did not come up."""


class InputExhausted(MachineError):
    """The program waits for a key that can never come."""


class UnsupportedCall(MachineError):
    """The program asked for a service or a port that the machine lacks. No size of machine would help."""

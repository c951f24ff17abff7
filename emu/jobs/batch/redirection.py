"""Points the standard handles at files while a command runs."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from emu.errors import MachineError
from emu.jobs.batch.dos import INPUT, OUTPUT, UPDATING, CommandFailed, Dos
from emu.jobs.batch.syntax import Stage

# Where the standard handles are kept while they are redirected: the last of a program's twenty.
_SPARE_HANDLES = range(19, 9, -1)


class Redirection:
    def __init__(self, dos: Dos) -> None:
        self._dos = dos
        self._spare_handles = list(_SPARE_HANDLES)

    def run(self, stage: Stage, command: Callable[[str], None]) -> None:
        dos = self._dos
        with ExitStack() as undo:
            if stage.source is not None:
                if (handle := dos.open(stage.source)) is None:
                    raise CommandFailed(f"File not found: {stage.source}")
                undo.enter_context(self._standing_in(handle, INPUT))
            if stage.target is not None:
                undo.enter_context(self._standing_in(self._open_target(stage.target, stage.appends), OUTPUT))
            command(stage.text)

    def _open_target(self, path: str, appends: bool) -> int:
        dos = self._dos
        if not appends or (handle := dos.open(path, UPDATING)) is None:
            return dos.create(path)
        dos.call(0x4202, bx=handle, cx=0, dx=0)
        if dos.regs.ax or dos.regs.dx:
            # Text that follows a closing Ctrl-Z would never be read.
            back = {"bx": handle, "cx": 0xFFFF, "dx": 0xFFFF}
            dos.call(0x4202, **back)
            if dos.read_all(handle) == b"\x1a":
                dos.call(0x4202, **back)
        return handle

    @contextmanager
    def _standing_in(self, handle: int, standard: int) -> Iterator[None]:
        dos = self._dos
        if not self._spare_handles:
            raise MachineError("redirections are nested too deeply")
        spare = self._spare_handles.pop(0)
        dos.call(0x4600, bx=standard, cx=spare)
        dos.call(0x4600, bx=handle, cx=standard)
        dos.close(handle)
        failure = None
        try:
            yield
        except CommandFailed as error:
            # After any other error the machine has stopped, and takes no more calls.
            failure = error
        dos.close(standard)
        dos.call(0x4600, bx=spare, cx=standard)
        dos.close(spare)
        self._spare_handles.insert(0, spare)
        if failure:
            raise failure

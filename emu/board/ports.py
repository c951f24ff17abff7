"""The I/O bus. A port belongs to one device, and any number of others may watch what is written to it."""

from collections import defaultdict
from collections.abc import Callable

from emu.errors import MachineError

Reader = Callable[[], int]
Writer = Callable[[int], None]
EMPTY_BUS = 0xFF


class Ports:
    def __init__(self, on_empty_port: Callable[[int, str], None]) -> None:
        """`on_empty_port` is told a port that nothing answers, and "read" or "written"."""
        self.on_empty_port = on_empty_port
        self._owners: dict[int, str] = {}
        self._readers: dict[int, Reader] = {}
        self._writers: defaultdict[int, list[Writer]] = defaultdict(list)

    def claim(
        self, port: int, owner: object, read: Reader | None = None, write: Writer | None = None
    ) -> None:
        """A register that cannot be read gives FFh, and one that cannot be written ignores it."""
        name = type(owner).__name__
        if port in self._owners:
            raise MachineError(f"port {port:02X}h is claimed by both {self._owners[port]} and {name}")
        self._owners[port] = name
        if read:
            self._readers[port] = read
        if write:
            self._writers[port].insert(0, write)

    def watch(self, port: int, callback: Writer) -> None:
        """It is called after the port's device has had the byte."""
        self._writers[port].append(callback)

    def read(self, port: int) -> int:
        if reader := self._readers.get(port):
            return reader()
        if port not in self._owners:
            self.on_empty_port(port, "read")
        return EMPTY_BUS

    def write(self, port: int, value: int) -> None:
        writers = self._writers.get(port, ())
        for writer in writers:
            writer(value)
        if not writers and port not in self._owners:
            self.on_empty_port(port, "written")

"""The host's end of the guest's standard input, output and error. Bytes pass unchanged."""

import io
from collections.abc import Callable
from copy import copy
from typing import Protocol

from emu.errors import MachineError
from proper16_base.host import can_read

# How much input can be sought in, and how much output is kept in memory.
MOST_KEPT_BYTES = 64 * 1024 * 1024
_CHUNK_BYTES = 64 * 1024
_PIPE_PATIENCE_SECONDS = 1.0


class Source(Protocol):
    def read1(self, size: int, /) -> bytes: ...
    def isatty(self) -> bool: ...
    def fileno(self) -> int: ...


class Sink(Protocol):
    def write(self, data: bytes, /) -> object: ...
    def flush(self) -> None: ...
    def isatty(self) -> bool: ...


class Output:
    def __init__(self, sink: Sink | None) -> None:
        """Without a sink, the bytes are kept."""
        self.sink = sink
        self.kept = bytearray()
        self.size = 0
        self.is_terminal = sink is not None and sink.isatty()

    def write(self, data: bytes) -> None:
        self.size += len(data)
        if self.sink is not None:
            self.sink.write(data)
        elif self.size <= MOST_KEPT_BYTES:
            self.kept += data
        else:
            raise MachineError(f"the program printed more than {MOST_KEPT_BYTES >> 20} MB; send it to a file")

    def flush(self) -> None:
        if self.sink is not None:
            self.sink.flush()


class Input:
    """A pipe is shown to the guest as DOS shows one: as a file, whose bytes are all there already."""

    is_typed = False
    """Whether it comes through the machine's keyboard."""

    def __init__(self, source: bytes | Source) -> None:
        self._source: Source = io.BytesIO(source) if isinstance(source, bytes) else source
        self._before_waiting: Callable[[], None] = lambda: None
        self.is_terminal = self._source.isatty()
        self._patience = 0 if self.is_terminal else _PIPE_PATIENCE_SECONDS
        self._data = bytearray()
        self._dropped = 0
        self._ended = False
        self._after_return = False
        self.position = 0

    def rewind(self, before_waiting: Callable[[], None]) -> None:
        """Starts a run. What has been received is kept, so that one pipe can feed several runs."""
        self._before_waiting = before_waiting
        self._after_return = False
        self.position = 0

    def read(self, count: int) -> bytes:
        """Short only at the end, so that the writer's timing cannot change a run."""
        data = self._peek(count)
        self.position += len(data)
        self._after_return = data.endswith(b"\r")
        return data

    def read_key(self) -> int | None:
        """A byte as if typed: CR, LF and CR LF are each one Enter. None at the end."""
        key = self._next_key(wait=True)
        if key is not None:
            self.read(1)
        return key

    def peek_key(self) -> int | None:
        """The key that is waiting, if any."""
        return self._next_key(wait=False)

    def ready(self) -> bool:
        """Whether a byte is waiting. A silent pipe is waited for just once, so that a check cannot hang."""
        return not self.is_silent() and self.wait()

    def is_silent(self) -> bool:
        """Whether it has neither a byte nor its end to give yet."""
        if self.position < self._received or self._ended or self._source_ready():
            return False
        self._patience = 0
        return True

    def next_byte(self) -> int | None:
        """The one that is waiting, as it is."""
        return self._peek(1)[0] if self.ready() else None

    def drop_type_ahead(self) -> None:
        """A file has none."""

    def wait(self) -> bool:
        """Waits for a byte. False at the end."""
        return bool(self._peek(1))

    def size(self) -> int:
        while not self._ended and not self._dropped:
            self._receive()
        if not self._ended:
            raise MachineError(f"the program seeks in an input of more than {MOST_KEPT_BYTES >> 20} MB")
        return self._received

    @property
    def _received(self) -> int:
        return self._dropped + len(self._data)

    def _next_key(self, *, wait: bool) -> int | None:
        while self.wait() if wait else self.ready():
            byte = self._peek(1)
            if byte != b"\n" or not self._after_return:
                return 0x0D if byte == b"\n" else byte[0]
            self.position += 1
            self._after_return = False
        return None

    def _peek(self, count: int) -> bytes:
        while self._received < self.position + count and not self._ended:
            self._receive()
        start = self.position - self._dropped
        if start < 0:
            raise MachineError(f"the program seeks back by more than {MOST_KEPT_BYTES >> 21} MB in its input")
        return bytes(self._data[start : start + count])

    def _receive(self) -> None:
        self._before_waiting()
        chunk = self._source.read1(_CHUNK_BYTES)
        self._ended = not chunk
        self._data += chunk
        if len(self._data) > MOST_KEPT_BYTES:
            del self._data[: MOST_KEPT_BYTES // 2]
            self._dropped += MOST_KEPT_BYTES // 2

    def _source_ready(self) -> bool:
        self._before_waiting()
        try:
            return can_read(self._source.fileno(), self._patience)
        except (OSError, ValueError):
            # Not a pipe or a terminal, so reading it does not block.
            return True


class Streams:
    def __init__(
        self,
        stdin: bytes | Source | Input,
        stdout: Sink | None,
        stderr: Sink | None,
        keyboard: Source | None = None,
    ) -> None:
        self.output = Output(stdout)
        self.errors = Output(stderr)
        self.input = stdin if isinstance(stdin, Input) else Input(stdin)
        self.keyboard = Input(keyboard) if keyboard else None
        for each in filter(None, (self.input, self.keyboard)):
            each.rewind(self.output.flush)

    def for_next_step(self) -> "Streams":
        """The input goes on from where it is, and the outputs start empty."""
        streams = copy(self)
        streams.output, streams.errors = Output(self.output.sink), Output(self.errors.sink)
        return streams

    @property
    def console(self) -> Input:
        """What the device CON reads: standard input, and after its end the keyboard, as a pager needs."""
        return (
            self.keyboard
            if self.keyboard and (self.keyboard.is_typed or not self.input.wait())
            else self.input
        )

    def write_error(self, data: bytes) -> None:
        """Keeps the order of the two outputs, which may share a terminal."""
        self.output.flush()
        self.errors.write(data)
        self.errors.flush()

"""A booted machine's screen and keyboard, joined to the host's streams as the built-in DOS joins them."""

from emu.bios.rom import ACTIVE_PAGE, CURSORS, video_entry
from emu.bios.services import is_question
from emu.bios.video import cursor_move
from emu.board import Board, linear
from emu.board.streams import Input
from emu.devices.display import VIDEO_BYTES, VIDEO_MEMORY
from emu.devices.keyboard import stroke, strokes_for
from emu.errors import InputExhausted, UnsupportedCall
from emu.systems.booted.key_wait import KeyWait
from proper16_base.options import option

_SET_MODE, _SCROLL_UP, _SCROLL_DOWN, _TELETYPE, _WRITE_STRING = 0x00, 0x06, 0x07, 0x0E, 0x13
_WRITE_AT_CURSOR = (0x09, 0x0A)
_TEXT_MODES = (0, 1, 2, 3, 7)
_MOST_CELLS = 2000
_END_OF_FILE = b"\x1a\r"
# As for the built-in DOS: more than any 16-bit loop counts.
_POLLS_OF_A_WAIT = 70_000


class Console:
    def __init__(self, board: Board, programs: range) -> None:
        self._board, self._programs = board, programs
        self.keys = KeyWait(board)
        self.input_is_taken = False
        """The program reads standard input as a file, so its bytes are not keys."""
        self._error_text: bytes | None = None
        self._is_file_read = False
        self._streamed_to: tuple[int, int] | None = None
        """Where the stream's next character would fall. None if that is at the cursor."""
        board.cpu.add_trap(video_entry(board), self._on_video_call)

    def clear(self) -> None:
        self._board.cpu.load_rom(VIDEO_MEMORY, b" \x07" * (VIDEO_BYTES // 2))
        self._board.cpu.load_rom(CURSORS, bytes(16))

    def note_dos_call(self, error_text: bytes | None, is_file_read: bool) -> None:
        """`error_text` is what the call writes to standard error, which DOS will send to the screen."""
        self._error_text, self._is_file_read = error_text, is_file_read

    def serve_keys(self) -> None:
        """Types the next key if the guest waits for one."""
        keys, streams = self.keys, self._board.streams
        if watch := self._board.key_watch:
            if keys.is_halted and keys.wants_key():
                watch.blocked()
            return
        if not keys.wants_key():
            return
        source = (streams.keyboard or Input(b"")) if self.input_is_taken else streams.console
        is_stuck = keys.is_halted or keys.idle_polls >= _POLLS_OF_A_WAIT
        if not is_stuck and source.peek_key() is None:
            return
        keys.idle_polls = 0
        if (key := source.read_key()) is None:
            self._type_end_of_file()
        else:
            keys.keyboard.send(strokes_for(key) if key else stroke(int.from_bytes(source.read(1)) & 0x7F))

    def _type_end_of_file(self) -> None:
        """Only a read of CON as a file can be told of the end. DOS serves that on a stack of its own."""
        regs = self._board.regs
        if not self._is_file_read or linear(regs.ss, regs.sp) in self._programs:
            raise InputExhausted("the program waits for input, but the input has ended")
        self.keys.keyboard.send(code for key in _END_OF_FILE for code in strokes_for(key))

    def _on_video_call(self) -> None:
        board, regs = self._board, self._board.regs
        function = regs.ah
        if board.key_watch and not is_question(0x10, function):
            board.key_watch.worked(on_screen=True)
        if function == _TELETYPE and self._streamed_to is None:
            self._send(bytes([regs.al]))
            return
        column, row = board.cpu.read(CURSORS + board.read_byte(ACTIVE_PAGE) % 8 * 2, 2)
        last = self._streamed_to = self._streamed_to or (row, column)
        if function == _TELETYPE:
            self._send(cursor_move(last, (row, column)) + bytes([regs.al]))
            self._streamed_to = None
        # A run of blanks erases, which a stream cannot.
        elif function in _WRITE_AT_CURSOR and (regs.cx == 1 or regs.al != 0x20):
            count = min(regs.cx, _MOST_CELLS)
            self._send(cursor_move(last, (row, column)) + bytes([regs.al]) * count)
            self._streamed_to = row, column + count
        elif function == _WRITE_STRING:
            stride = 2 if regs.al & 2 else 1
            text = board.cpu.read(linear(regs.es, regs.bp), regs.cx * stride)[::stride]
            self._send(cursor_move(last, (regs.dh, regs.dl)) + text)
            self._streamed_to = None if regs.al & 1 else (regs.dh, regs.dl + len(text))
        elif function in (_SCROLL_UP, _SCROLL_DOWN) and regs.ch <= last[0] <= regs.dh:
            self._streamed_to = last[0] + (-regs.al if function == _SCROLL_UP else regs.al), last[1]
        elif function == _SET_MODE and regs.al & 0x7F not in _TEXT_MODES:
            self._refuse_graphics()

    def _send(self, text: bytes) -> None:
        self.keys.note_work()
        streams = self._board.streams
        if self._error_text is None or linear(*self._board.return_address()) in self._programs:
            streams.output.write(text)
        elif self._error_text:
            # As the program gave it, before DOS expands its tabs.
            streams.write_error(self._error_text)
            self._error_text = b""

    def _refuse_graphics(self) -> None:
        board = self._board
        mode = board.regs.al & 0x7F
        message = f"unsupported call INT 10h AH=00h (video: graphics mode {mode:02X}h) at {board.caller()}"
        if not board.settings.keep_going:
            raise UnsupportedCall(f"{message}; {option('keep_going', True)} goes on in a text mode instead")
        board.notice("graphics", f"{message}, answered with a text mode")

"""Which block one machine runs at each address, kept true as its code changes."""

from bisect import bisect_left, insort

from emu.cpu.blocks import HAND_OVER, MAX_BLOCK_BYTES, TRAPPED, Block, build_block
from emu.cpu.bus import QUEUE_BYTES
from emu.cpu.engine import Engine
from emu.cpu.memory import MEGABYTE, SEGMENT, Memory

_MAX_WATCHED = MAX_BLOCK_BYTES + QUEUE_BYTES
_STUB_BYTES = 3  # what follows a trap is as a rule an IRET or a RETF


class CodeMap:
    def __init__(self, memory: Memory, engine: Engine) -> None:
        self._memory = memory
        self._engine = engine
        self._blocks: dict[int, tuple[int, Block]] = {}  # with the CS that each was made for
        self._steps: dict[int, Block] = {}
        self._traps: list[int] = []
        self.guarded = range(0)

    def supply(self, address: int, cs: int) -> Block:
        """The block for Unicorn to translate at this address."""
        if address in self._blocks:
            known_cs, block = self._blocks[address]
            if known_cs == cs:
                return block
            self._engine.forget(address)
        ip = address - (cs << 4)
        window = self._window(address, ip)
        if address in self.guarded:
            block = HAND_OVER
        elif self._next_trap(address) == address:
            block = build_block(window[:_STUB_BYTES], ip)
            block = block._replace(flags=block.flags | TRAPPED)
        else:
            block = build_block(window, ip)
        self._blocks[address] = cs, block
        self._memory.mark_code(address, address + block.watched)
        return block

    def supply_step(self, address: int, _cs: int) -> Block:
        """Unicorn also translates whatever follows a step, before the hook can stop it."""
        return self._steps.setdefault(address, HAND_OVER)

    def prepare_step(self, address: int, block: Block) -> None:
        """Make `block` the one that `supply_step` gives at this address."""
        if self._steps.setdefault(address, block) != block:
            self._steps[address] = block
            self._engine.forget(address)

    def catch_up(self) -> None:
        """Drop the blocks whose bytes have changed. Call it before Unicorn runs."""
        while self._memory.changed_code:
            self._invalidate(*self._memory.changed_code.pop())

    def add_trap(self, address: int) -> None:
        insort(self._traps, address)
        self._invalidate(address, address + 1)

    def remove_trap(self, address: int) -> None:
        self._traps.remove(address)
        self._invalidate(address, address + 1)

    def guard(self, addresses: range) -> None:
        """No block runs there until another range is given."""
        for each in (self.guarded, addresses):
            if each:
                self._invalidate(each.start, each.stop)
        self.guarded = addresses

    def _invalidate(self, start: int, end: int) -> None:
        nearby = range(start - _MAX_WATCHED, end)
        if len(nearby) > len(self._blocks):
            candidates = [address for address in self._blocks if address in nearby]
        else:
            candidates = list(filter(self._blocks.__contains__, nearby))
        for address in candidates:
            if address + self._blocks[address][1].watched > start:
                del self._blocks[address]
                self._engine.forget(address)

    def _next_trap(self, address: int) -> int:
        index = bisect_left(self._traps, address)
        return self._traps[index] if index < len(self._traps) else MEGABYTE

    def _window(self, address: int, ip: int) -> bytes:
        """The bytes that a block may be made of. Python runs the code at which addresses wrap."""
        wrap = min(address - ip + SEGMENT, MEGABYTE) - QUEUE_BYTES
        return self._memory.data[address : min(address + MAX_BLOCK_BYTES, wrap, self._next_trap(address + 1))]

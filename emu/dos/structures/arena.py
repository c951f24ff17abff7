"""The chain of memory blocks. It lives in the guest's RAM, where programs walk it and can damage it."""

from collections.abc import Iterator
from typing import NamedTuple

from emu.board import Board, linear
from emu.dos.structures.codes import Code, DosError

FIRST_FIT, BEST_FIT, LAST_FIT = range(3)
FREE = 0
_MORE, _LAST = b"MZ"


class Block(NamedTuple):
    segment: int
    """Its header is the paragraph before."""
    owner: int
    paragraphs: int
    is_last: bool

    @property
    def end(self) -> int:
        return self.segment + self.paragraphs


class NoRoom(DosError):
    def __init__(self, largest: int) -> None:
        super().__init__(Code.NOT_ENOUGH_MEMORY)
        self.largest = largest


class Arena:
    def __init__(self, board: Board, first_segment: int, top_segment: int) -> None:
        self._board = board
        self.first_segment = first_segment
        self.strategy = FIRST_FIT
        self._store(Block(first_segment, FREE, top_segment - first_segment, True))

    def blocks(self) -> Iterator[Block]:
        """Free neighbours are merged on the way, as DOS does."""
        block = self._load(self.first_segment)
        while True:
            if block.owner == FREE:
                block = self._with_free_neighbours(block)
            yield block
            if block.is_last:
                return
            block = self._load(block.end + 1)

    def largest(self) -> int:
        return max((block.paragraphs for block in self.blocks() if block.owner == FREE), default=0)

    def allocate(self, paragraphs: int, owner: int) -> int:
        fitting = [block for block in self.blocks() if block.owner == FREE and block.paragraphs >= paragraphs]
        if not fitting:
            raise NoRoom(self.largest())
        if self.strategy >= LAST_FIT:
            block = fitting[-1]
            if block.paragraphs > paragraphs:
                self._split(block, block.paragraphs - paragraphs - 1)
                block = Block(block.end - paragraphs, FREE, paragraphs, block.is_last)
        else:
            block = (
                min(fitting, key=lambda each: each.paragraphs) if self.strategy == BEST_FIT else fitting[0]
            )
        self._split(block._replace(owner=owner), paragraphs)
        return block.segment

    def resize(self, segment: int, paragraphs: int) -> None:
        """A block that cannot grow far enough is left as large as it could be, as in DOS."""
        block = self._with_free_neighbours(self._load(segment))
        if paragraphs > block.paragraphs:
            raise NoRoom(block.paragraphs)
        self._split(block, paragraphs)

    def set_owner(self, segment: int, owner: int) -> None:
        self._store(self._load(segment, Code.INVALID_BLOCK)._replace(owner=owner))

    def free_all(self, owner: int) -> None:
        for block in self.blocks():
            if block.owner == owner:
                self.set_owner(block.segment, FREE)

    def _with_free_neighbours(self, block: Block) -> Block:
        while not block.is_last and (following := self._load(block.end + 1)).owner == FREE:
            block = block._replace(paragraphs=following.end - block.segment, is_last=following.is_last)
            self._store(block)
        return block

    def _split(self, block: Block, paragraphs: int) -> None:
        if paragraphs < block.paragraphs:
            rest = block.segment + paragraphs + 1
            self._store(Block(rest, FREE, block.end - rest, block.is_last))
            block = block._replace(paragraphs=paragraphs, is_last=False)
        self._store(block)

    def _load(self, segment: int, failure: Code = Code.MEMORY_CHAIN_DESTROYED) -> Block:
        signature, owner, paragraphs = self._board.unpack("BHH", linear(segment - 1))
        # The second test also ends a chain that would wrap round for ever.
        if signature not in (_MORE, _LAST) or segment + paragraphs > 0xFFFF:
            raise DosError(failure)
        return Block(segment, owner, paragraphs, signature == _LAST)

    def _store(self, block: Block) -> None:
        signature = _LAST if block.is_last else _MORE
        self._board.pack("BHH", linear(block.segment - 1), signature, block.owner, block.paragraphs)

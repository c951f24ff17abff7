"""A built firmware image, and where its parts lie once DOS has loaded it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

IMAGES = Path(__file__).parent / "images"
MAP_HEADER = "# proper16 map 1"
LEAN = "-lean"
"""Ends the name of an image that lacks the `heads` stage."""
PSP_BYTES = 0x100
PARAGRAPH = 16


@dataclass(frozen=True)
class Image:
    path: Path
    """The .COM file. Its symbol map lies beside it."""

    @property
    def map_path(self) -> Path:
        return self.path.with_suffix(".map")

    @cached_property
    def data(self) -> bytes:
        return self.path.read_bytes()

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @cached_property
    def symbols(self) -> dict[str, int]:
        lines = self.map_path.read_text().splitlines()[1:]
        return {name: int(offset, 16) for offset, _, name in map(str.split, lines)}

    @property
    def data_start(self) -> int:
        """How far the data segment lies above the PSP."""
        return -(-self.symbols["_etext"] // PARAGRAPH) * PARAGRAPH

    @property
    def stack_bytes(self) -> int:
        at = self.data_start - PSP_BYTES + self.symbols["stack_bytes"]
        return int.from_bytes(self.data[at : at + 2], "little")

    @property
    def stack_start(self) -> int:
        """The end of the variables, as an offset in the data segment."""
        return self.symbols["_end"]

    @property
    def heap_start(self) -> int:
        return self.stack_start + self.stack_bytes


def bundled_image(name: str) -> Image:
    return Image(IMAGES / f"{name}.com")

"""What file calls cost. Nothing here needs a CPU, so a cost model can predict disk time exactly."""

from emu.disk.costs import FileCosts

__all__ = ["FileCosts"]

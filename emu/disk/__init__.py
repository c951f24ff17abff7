"""Disks: images, the FAT, the drives' motion, and what file calls cost. Nothing here needs a CPU."""

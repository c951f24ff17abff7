"""The BIOS: services that the host carries out for the built-in DOS, and a ROM for a booted one."""

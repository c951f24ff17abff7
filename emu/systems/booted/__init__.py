"""A real DOS, booted from the user's disk on our BIOS. docs/booting.md describes it."""

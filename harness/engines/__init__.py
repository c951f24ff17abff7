"""The two engines: the reference with its predicted cost, and the firmware on the emulated machine."""

"""A profile written out: as a listing, for KCachegrind, and as a flame graph."""

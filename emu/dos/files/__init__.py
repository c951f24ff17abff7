"""A host folder as a drive, and the files and devices that are open on it."""

"""The built-in DOS: MS-DOS 2 and 3 as programs see them, served by the host."""

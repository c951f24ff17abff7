"""What DOS does for a call, counted as operations with measured prices. It works as MS-DOS 2 does."""

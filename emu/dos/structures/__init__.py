"""What DOS keeps in memory and in program files, laid out as programs find it."""

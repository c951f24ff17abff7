"""What runs on the board besides the program: nothing, the built-in DOS, or a DOS that was booted."""

"""What an analyzer is made of. It knows no analyzer and no emulator."""

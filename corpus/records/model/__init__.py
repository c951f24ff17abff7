"""What every part of the codec speaks of: options, values and errors."""

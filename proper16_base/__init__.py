"""The little that all our packages share. It imports nothing of ours, and no library."""

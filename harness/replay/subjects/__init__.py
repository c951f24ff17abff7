"""What a corpus runs: an analyzer, or a DOS job."""

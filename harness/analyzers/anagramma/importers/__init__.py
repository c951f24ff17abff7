"""Outside dictionaries added to a pack."""

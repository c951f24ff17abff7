"""A layout laid out in bytes, and one record to and from its row."""

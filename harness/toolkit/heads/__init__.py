"""Choosing one tree for a line, and a head for each word, by a pack's preferences. Twin: firmware/heads."""

"""AUTOSEG: Japanese text to words, phrases and trees."""

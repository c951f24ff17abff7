"""Text as people and machines save it: character sets, code pages, reading, and atomic writes."""

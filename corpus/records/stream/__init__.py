"""Whole files of records, read and written in constant memory."""

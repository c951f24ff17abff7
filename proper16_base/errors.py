"""The root of our errors."""


class Proper16Error(Exception):
    """The message names the place and the cause, and is fit to show as it is."""

"""The errors for anything wrong with what a user supplied."""

from proper16_base.errors import Proper16Error


class InputError(Proper16Error):
    """Bad input. The message names the place and the cause, and is fit to show as it is."""


class EncodingError(InputError):
    """A text's bytes do not fit the encoding that it was read in."""

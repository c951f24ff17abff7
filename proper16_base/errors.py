"""The root of our errors."""


class Proper16Error(Exception):
    """The message names the place and the cause, and is fit to show as it is."""


class WriteError(OSError):
    """A failed write, whose `filename` is the file as the user knows it."""


def os_error_text(error: OSError) -> str:
    cause = f"cannot write: {error.strerror}" if isinstance(error, WriteError) else error.strerror
    return f"{error.filename}: {cause}" if error.filename else cause or str(error)

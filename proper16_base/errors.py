"""The root of our errors."""


class Proper16Error(Exception):
    """The message names the place and the cause, and is fit to show as it is."""


def os_error_text(error: OSError) -> str:
    return f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)

"""DOS's error codes."""

import enum


class Code(enum.IntEnum):
    INVALID_FUNCTION = 1
    FILE_NOT_FOUND = 2
    PATH_NOT_FOUND = 3
    TOO_MANY_OPEN_FILES = 4
    ACCESS_DENIED = 5
    INVALID_HANDLE = 6
    MEMORY_CHAIN_DESTROYED = 7
    NOT_ENOUGH_MEMORY = 8
    INVALID_BLOCK = 9
    INVALID_ENVIRONMENT = 10
    INVALID_FORMAT = 11
    INVALID_ACCESS = 12
    INVALID_DRIVE = 15
    CURRENT_DIRECTORY = 16
    NOT_SAME_DEVICE = 17
    NO_MORE_FILES = 18
    FILE_EXISTS = 80


class DosError(Exception):
    """A failure that the guest is told of. `reason` is for the user, should the first program not load."""

    def __init__(self, code: Code, reason: str = "") -> None:
        super().__init__(reason or code.name.lower().replace("_", " "))
        self.code = code

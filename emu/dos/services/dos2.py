"""The error codes of DOS 2, which tell less than those of later versions."""

import re

from emu.dos.kernel.state import Kernel
from emu.dos.structures.codes import Code
from emu.dos.structures.names import has_wildcards

_MAKE_DIRECTORY, _REMOVE_DIRECTORY, _CREATE, _FIND_FIRST, _CONTROL = 0x39, 0x3A, 0x3C, 0x4E, 0x44
_NEED_A_FILE = (0x3D, 0x41, 0x43, 0x4B, 0x56)
_NOT_FOUND = (Code.FILE_NOT_FOUND, Code.PATH_NOT_FOUND)
_STATUS_CHECKS = (0x06, 0x07)
# Empty, with two separators in a row, or with one at the end that is not the root.
_MALFORMED = re.compile(r"(.:)?|.*\\\\.*|(?!(.:)?\\$).*\\", re.DOTALL)


def code_of_dos_2(kernel: Kernel, code: Code) -> Code:
    """For the call that has just failed, with the registers as they were given."""
    function = kernel.board.regs.ah
    if function == _CONTROL and code == Code.INVALID_HANDLE and kernel.board.regs.al in _STATUS_CHECKS:
        return Code.ACCESS_DENIED
    if code not in _NOT_FOUND:
        return code
    given = kernel.board.read_string(kernel.board.ds_dx, b"\0", 128) or b""
    path = kernel.names.decode(given).replace("/", "\\")
    is_malformed = bool(_MALFORMED.fullmatch(path))
    if function == _FIND_FIRST:
        return Code.FILE_NOT_FOUND if is_malformed else Code.NO_MORE_FILES
    if function in (_MAKE_DIRECTORY, _REMOVE_DIRECTORY) or (
        function in (_CREATE, *_NEED_A_FILE) and (is_malformed or has_wildcards(path))
    ):
        return Code.PATH_NOT_FOUND
    if function == _CREATE:
        return Code.ACCESS_DENIED
    if function in _NEED_A_FILE:
        return Code.PATH_NOT_FOUND if _reaches_bad_name(kernel, path) else Code.FILE_NOT_FOUND
    return code


def _reaches_bad_name(kernel: Kernel, path: str) -> bool:
    """Whether the walk gets as far as a last part that is no name at all."""
    directory, name = re.findall(r"(.*[\\:])?(.*)", path)[0]
    if not name.startswith(".") or name in (".", ".."):
        return False
    return any(
        disk.drive.leads_to_directory(directory)
        for disk in kernel.disks
        if directory[1:2] == ":" or disk.drive.number == kernel.disks.current
    )

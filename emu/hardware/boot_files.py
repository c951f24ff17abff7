"""What a machine boots from: a disk image, or a folder with the two files of MS-DOS 2."""

from functools import lru_cache
from pathlib import Path

from emu.errors import BootFailed

SYSTEM_FILES = ("MSDOS.SYS", "COMMAND.COM")
MOST_IMAGE_BYTES = 128 * 2**20


def boot_files(source: Path) -> list[Path]:
    """The image, or the folder's SYSTEM_FILES."""
    if source.is_file():
        return [source]
    if not source.is_dir():
        raise BootFailed(f"{source}: there is no such disk image or folder to boot from")
    found = {path.name.upper(): path for path in sorted(source.iterdir()) if path.is_file()}
    if missing := [name for name in SYSTEM_FILES if name not in found]:
        raise BootFailed(f"{source}: a folder to boot from needs {' and '.join(missing)} of MS-DOS 2")
    return [found[name] for name in SYSTEM_FILES]


def boot_digest(source: Path) -> str:
    """Equal for copies of one system, wherever they lie."""
    digests = [file_digest(path) for path in boot_files(source)]
    return _sha256("".join(digests).encode())


def _sha256(data: bytes) -> str:
    # Every run imports this module, and few boot anything.
    import hashlib

    return hashlib.sha256(data).hexdigest()


def file_digest(path: Path) -> str:
    status = path.stat()
    return _digest(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=16)
def _digest(path: Path, *_version: int) -> str:
    try:
        with path.open("rb") as stream:
            return _sha256(stream.read(MOST_IMAGE_BYTES + 1))
    except OSError as error:
        raise BootFailed(f"{path}: {error.strerror}") from None

"""Disk images as archives pass them around: in gzip, or alone in a ZIP file such as an IMZ."""

import gzip
import io
import zipfile
import zlib

from emu.errors import BadDisk

_GZIP, _ZIP = b"\x1f\x8b\x08", b"PK\x03\x04"
_SMALLEST_FLOPPY = 160 * 1024


def unpacked(data: bytes, most_bytes: int) -> bytes:
    """One layer of packing is taken off, and no more than `most_bytes` come out."""
    try:
        if data.startswith(_GZIP):
            with gzip.open(io.BytesIO(data)) as stream:
                return stream.read(most_bytes)
        if data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(_image_in(archive)) as member:
                return member.read(most_bytes)
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise BadDisk(f"it is truncated or damaged, and cannot be unpacked: {error}") from None
    return data


def _image_in(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """Notes and licences often lie beside it."""
    images = [
        member
        for member in archive.infolist()
        if member.file_size >= _SMALLEST_FLOPPY or member.filename.lower().endswith(".imd")
    ]
    if len(images) != 1:
        raise BadDisk(f"it is a ZIP file with {len(images)} possible disk images; unpack the one to use")
    if images[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BadDisk("it is a ZIP file that is packed in an unusual way; unpack the image first")
    return images[0]

"""Zip archives, unpacked in memory and within limits."""

import io
import zipfile
import zlib
from pathlib import Path

from wflo_moo.io.text.source import MAX_MB, file_error, read_bytes

MAX_MEMBERS = 2000
MAX_UNPACKED_MB = 256
MAX_COMPRESSION = 200  # real tables and shapes shrink less than fiftyfold

_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # others cannot be unpacked bit by bit


def read_checkpoint(path: str | Path, max_mb: int = MAX_MB) -> dict[str, bytes]:
    """The content of each file in a zip archive of at most ``max_mb``, by its name there."""
    data = read_bytes(path, max_mb)
    if data.count(b"PK\x01\x02") > MAX_MEMBERS:  # each file's entry in the list starts so
        raise file_error(path, f"the archive holds more than the limit of {MAX_MEMBERS} files.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if _is_content(member)]
            _check_size(path, members, len(data))
            return {member.filename: _unpack(archive, member) for member in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeError, OSError) as error:
        raise file_error(path, f"the file is damaged, or no zip archive ({error}).") from error
    except RuntimeError as error:
        raise file_error(path, "the archive has a password or an unusual compression.") from error


def _is_content(member: zipfile.ZipInfo) -> bool:
    return not member.filename.endswith("/") and not member.filename.startswith("__MACOSX/")


def _check_size(path: str | Path, members: list[zipfile.ZipInfo], packed: int) -> None:
    unpacked_mb = sum(member.file_size for member in members) / 2**20
    limit_mb = min(MAX_UNPACKED_MB, max(MAX_MB, MAX_COMPRESSION * packed / 2**20))
    if unpacked_mb > limit_mb:
        raise file_error(
            path, f"it unpacks to {unpacked_mb:.0f} MB, over the limit of {limit_mb:.0f} MB."
        )


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in _METHODS:
        raise NotImplementedError
    if member.header_offset < 0:
        raise zipfile.BadZipFile("its start is missing")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # a false size fails the checksum

"""What the folders of results and of studies share: names for users' labels, and one writer."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from wflo_moo.errors import InputError


def file_name(label: str) -> str:
    """A name that every file system takes, and that differs whenever labels differ."""
    plain = re.sub(r"[^a-z0-9_]+", "-", label.lower()).strip("-")[:60]
    if plain == label and not re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", plain):
        return plain
    return f"{plain or 'label'}.{hashlib.sha256(label.encode()).hexdigest()[:8]}"


@contextmanager
def sole_writer(lock_file: Path, if_taken: str) -> Iterator[None]:
    """Make the file's folder, and hold the lock, which the system drops however the process ends.

    ``if_taken`` is the error when another process holds it.
    """
    lock = FileLock(lock_file)
    with writing_to(lock_file.parent):
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise InputError(if_taken) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Name the folder if the system refuses what is done in the block."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror or error}.") from error

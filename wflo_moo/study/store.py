"""A study's folder: ``study.json`` says what was asked for, and each run is a file in ``runs``."""

import gzip
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError
from wflo_moo.io import atomic
from wflo_moo.io.folders import file_name, sole_writer

FORMAT = 1
MAX_RUN_BYTES = 2**30


class Key(NamedTuple):
    """Which run of a study: two labels and a number counted from 1."""

    problem: str
    algorithm: str
    run: int

    def __str__(self) -> str:
        return f"run {self.run} of {self.algorithm} on {self.problem}"


class DamagedRun(InputError):
    """A run's file is there but cannot be trusted."""


@dataclass(frozen=True)
class Store:
    """Reads and writes the files in ``folder``."""

    folder: Path

    @property
    def manifest_path(self) -> Path:
        return self.folder / "study.json"

    @property
    def table_path(self) -> Path:
        return self.folder / "runs.csv"

    @property
    def source_folder(self) -> Path:
        return self.folder / "source"

    def path(self, key: Key) -> Path:
        """Where a run is kept."""
        pair = self.folder / "runs" / file_name(key.problem) / file_name(key.algorithm)
        return pair / f"{key.run:04d}.json.gz"

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Be the folder's only writer."""
        busy = f"Another study is running in {self.folder}; wait for it, or use another folder."
        with sole_writer(self.folder / ".lock", busy):
            self._check_ours()
            for draft in self.folder.glob("runs/*/*/.draft-*"):  # left by a killed writer
                draft.unlink()
            yield

    def read(self, key: Key) -> Record | None:
        """A stored run, or None if there is none. The checksum of gzip exposes damage."""
        path = self.path(key)
        try:
            with gzip.open(path) as file:
                record = json.loads(file.read(MAX_RUN_BYTES))
        except FileNotFoundError:
            return None
        except (OSError, EOFError, ValueError, zlib.error):
            record = None
        if not _is_current(path, record) or not {"settings", "versions", "error"} <= set(record):
            raise DamagedRun(f"{path} is damaged.")
        if tuple(map(record.get, Key._fields)) != key:
            raise DamagedRun(f"{path} holds another run.")
        return record

    def write(self, key: Key, record: Record) -> None:
        """Store a run, whole or not at all."""
        text = json.dumps({"format": FORMAT, **key._asdict(), **record}, separators=(",", ":"))
        atomic.write_bytes(self.path(key), gzip.compress(text.encode(), compresslevel=3, mtime=0))

    def read_manifest(self) -> Record:
        """What the last study in this folder asked for."""
        if not self.manifest_path.is_file():
            raise InputError(f"{self.folder} is not a study's folder: it has no study.json.")
        if (manifest := self._manifest()) is None:
            raise InputError(f"{self.manifest_path} is damaged; run the study again to restore it.")
        return manifest

    def earlier_manifest(self) -> Record:
        """As `read_manifest`, but empty if there is none to trust."""
        return self._manifest() or {"pairs": [], "scenes": {}}

    def write_manifest(self, manifest: Record) -> None:
        text = json.dumps({"format": FORMAT, **manifest})
        atomic.write_text(self.manifest_path, text + "\n")

    def _manifest(self) -> Record | None:
        try:
            manifest = json.loads(self.manifest_path.read_bytes())
        except (OSError, ValueError):
            return None
        current = _is_current(self.manifest_path, manifest)
        return manifest if current and {"runs", "pairs", "scenes"} <= set(manifest) else None

    def _check_ours(self) -> None:
        if self._manifest() is None and not (self.folder / "runs").is_dir():
            for path in (self.manifest_path, self.table_path, self.folder / "runs"):
                if path.exists():
                    raise InputError(f"{path} would be overwritten; use another folder.")


def _is_current(path: Path, content: Any) -> bool:
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{path} has format {version}, and this wflo-moo reads format {FORMAT}; upgrade it."
        )
    return version == FORMAT

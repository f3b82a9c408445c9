"""A copy of all that defines a study, so that its folder reruns with nothing else."""

import ast
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import yaml

from wflo_moo._support.plain import Record, plain
from wflo_moo.algorithms.hooks import is_named
from wflo_moo.errors import InputError
from wflo_moo.io.atomic import write_bytes, write_text
from wflo_moo.runs.identity.source import FILE_REFERENCE
from wflo_moo.study.entries import StudyEntry

STUDY_FILE = "study.yaml"
HEADER = "# Written by wflo-moo from the study in the folder above.\n"
MAX_FILE_BYTES = 100_000_000
_FULL_PATH = re.compile(rb"""(?:[:,\[-] +|["'\[])(?:~|[A-Z]:)?[/\\][\w .-]+[/\\][\w ./\\-]+\.\w+""")


@dataclass(frozen=True)
class Sources:
    """A study's ``entries`` by their key in its file, its other ``keys``, and its ``base``."""

    entries: Mapping[str, list[StudyEntry]]
    keys: Record
    base: Path

    def copy_to(self, folder: Path) -> list[str]:
        """Write the study file and what it needs, and say what could not be copied."""
        study_file = folder / STUDY_FILE
        if folder.resolve() == self.base:  # the copy itself is being run
            return []
        if folder.exists() and not _starts_with(study_file, HEADER):
            return [f"Everything, since {folder.name} is there already, and is not ours."]
        everything = [entry for entries in self.entries.values() for entry in entries]
        files = [(entry.label, sorted(set(self._files_of(entry)))) for entry in everything]
        folders = [file.parent for _, own in files for file in own]
        root = Path(os.path.commonpath(folders or [self.base]))
        faults = [
            f"{each.label} is or takes a Python object." for each in everything if _has_object(each)
        ]
        content = {
            key: [self._rewritten(entry, root) for entry in entries if not _has_object(entry)]
            for key, entries in self.entries.items()
        }
        content |= {key: value for key, value in self.keys.items() if value is not None}
        write_text(
            study_file, HEADER + yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
        )
        for label, own in files:
            for file in own:
                if fault := _copy(file, folder / file.relative_to(root), study_file):
                    faults.append(f"{label} needs {file.name}, which {fault}.")
        return faults

    def _files_of(self, entry: StudyEntry) -> Iterator[Path]:
        for reference in _references(entry.written):
            file = self._path(reference)
            yield from _with_imports(file, set())
            if reference is entry.written["name"]:
                for name in entry.source.input_files:
                    yield from _with_imports(Path(os.path.normpath(file.parent / name)), set())

    def _path(self, reference: object) -> Path:
        match = FILE_REFERENCE.fullmatch(str(reference))
        assert match
        return Path(os.path.normpath(self.base / Path(match[1]).expanduser()))

    def _rewritten(self, entry: StudyEntry, root: Path) -> Record:
        """The entry with its label, on which its seeds depend, and with paths from ``root``."""
        references = list(_references(entry.written))

        def moved(value: object) -> object:
            if isinstance(value, Mapping):
                return {key: moved(each) for key, each in value.items()}
            if not any(value is each for each in references):
                return plain(value, str)
            member = str(value).rpartition(self._path(value).name)[2]
            return self._path(value).relative_to(root).as_posix() + member

        return {key: moved(value) for key, value in entry.written.items()} | {"label": entry.label}


def _references(written: Record) -> Iterator[object]:
    """The names of files in an entry: its own, and those of its hooks."""
    name = written["name"]
    if isinstance(name, str | os.PathLike) and FILE_REFERENCE.fullmatch(str(name)):
        yield name
    for key, value in written.items():
        if key not in ("name", "label") and is_named(value):
            yield value["name"] if isinstance(value, Mapping) else value


def _has_object(entry: StudyEntry) -> bool:
    objects: list[object] = []
    plain(entry.written, objects.append)
    return not all(isinstance(each, os.PathLike) for each in objects)


def _with_imports(file: Path, seen: set[Path], home: Path | None = None) -> Iterator[Path]:
    """A file, and if it is Python, the modules and packages beside it that it imports."""
    if file in seen:
        return
    seen.add(file)
    yield file
    home = home or file.parent
    for name in _imported(file) if file.suffix == ".py" else ():
        for module in [*home.glob(f"{name}.py"), *home.glob(f"{name}/**/*.py")]:
            yield from _with_imports(module, seen, home)


def _imported(file: Path) -> set[str]:
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (OSError, SyntaxError, ValueError):
        return set()
    names = [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
    names += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    return {name.partition(".")[0] for name in names} - {"", "wflo_moo"}


def _copy(file: Path, target: Path, study_file: Path) -> str | None:
    """Copy a file, or say what is wrong with it or its copy."""
    try:
        if target == study_file:
            return "has the name of the study's own file"
        if file.stat().st_size > MAX_FILE_BYTES:
            return f"is larger than {MAX_FILE_BYTES // 10**6} MB"
        data = file.read_bytes()
        if not (target.is_file() and target.read_bytes() == data):
            write_bytes(target, data)
    except (OSError, InputError):
        return "could not be copied"
    is_code = file.suffix.lower() in (".py", ".yaml", ".yml")
    return "names a file by its full path" if is_code and _FULL_PATH.search(data) else None


def _starts_with(file: Path, text: str) -> bool:
    return file.is_file() and file.read_bytes().startswith(text.encode())

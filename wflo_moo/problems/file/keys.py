"""A problem file's keys with the user's options laid over them, and where each came from."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import ValidationError

from wflo_moo._support.plain import plain
from wflo_moo.errors import InputError
from wflo_moo.io.plugin import load_object
from wflo_moo.io.text.source import FileError, file_error, read_bytes, split_part
from wflo_moo.io.text.yaml_file import KeyLines
from wflo_moo.problems.file.section import Section, listed

Spec = TypeVar("Spec", bound=Section)

FORMAT = 1
_SHORTCUTS = {"n_turbines": "layout.count"}


class Keys:
    """The file at ``path``, whose keys stand on ``lines``, and the ``options`` laid over it."""

    def __init__(self, path: Path, lines: KeyLines, options: dict[str, Any]) -> None:
        self.path = path
        self._lines = lines
        self._options = {
            _SHORTCUTS.get(key, key): plain(v, _path_as_text) for key, v in options.items()
        }

    def check(self, document: dict[str, Any], spec: type[Spec]) -> Spec:
        """The file's ``document`` with the options set, as a ``spec``."""
        version = document.get("format")
        if isinstance(version, int) and version > FORMAT:
            message = (
                f"it has format {version}, but this wflo-moo reads up to {FORMAT}; upgrade it."
            )
            raise self._error(("format",), message)
        document = deepcopy(document)
        for key in sorted(self._options, key=lambda key: key.count(".")):
            with self.blaming(key):
                _override(document, spec, key.split("."), self._options[key])
        try:
            return spec.model_validate(document)
        except ValidationError as error:
            raise self._explain(error.errors()[0]) from None

    def locate(self, name: str) -> Path:
        """A file named in the spec. One named in an option may also lie in the working folder."""
        beside = self.path.parent / name.replace("\\", "/")
        if name.startswith("~/"):
            return Path(name).expanduser()
        is_here = name in repr(self._options) and os.path.exists(split_part(name)[0])
        return Path(name) if is_here and not os.path.exists(split_part(beside)[0]) else beside

    def load(self, reference: str) -> Any:
        """Run the Python file in ``file.py:name``; nothing else in a problem file runs code."""
        file, _, name = reference.partition(".py:")
        path = self.locate(f"{file}.py" if name else reference)
        if path.suffix != ".py":
            raise InputError(f"Expected a function as file.py:name, not {reference!r}.")
        read_bytes(path)  # for its digest
        return load_object(f"{path}:{name}")

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        """Point any `InputError` of the block at ``key``, unless it names a file already."""
        try:
            yield
        except FileError:
            raise
        except InputError as error:
            raise self._error(tuple(key.split(".")), str(error)) from error

    def _explain(self, error: Any) -> FileError:
        keys = error["loc"]
        dotted = ".".join(key for key in keys if isinstance(key, str))
        if error["type"] == "unknown_key":
            where = f"in `{dotted}`: " if dotted else ""
            return self._error((*keys, error["ctx"]["key"]), where + error["msg"])
        if error["type"] == "missing":
            return self._error(keys, f"the key `{dotted}` is missing.")
        if error["type"] == "value_error":
            return self._error(keys, f"`{dotted}`: {error['ctx']['error']}.")
        expected = "should be a mapping" if error["type"] == "model_type" else error["msg"]
        expected = expected.partition(" after validation")[0].partition(", unable")[0]
        expected = (
            "should " + expected.partition("should ")[2] if "should" in expected else expected
        )
        return self._error(keys, f"`{dotted}` {expected}, not {str(error['input'])[:40]!r}.")

    def _error(self, keys: tuple[Any, ...], message: str) -> FileError:
        names = tuple(key for key in keys if not isinstance(key, int))
        involved = [
            option
            for option in self._options
            if all(name == part for name, part in zip(names, option.split("."), strict=False))
        ]
        prefixes = (path[:n] for n in range(len(keys), 0, -1) for path in (keys, names))
        line = next((self._lines[prefix] for prefix in prefixes if prefix in self._lines), None)
        where = f"{self.path} with option {', '.join(involved)}" if involved else self.path
        return file_error(where, message, line)


def _path_as_text(value: Any) -> Any:
    return str(value) if isinstance(value, Path) else value


def _override(document: dict[str, Any], spec: type[Section], keys: list[str], value: Any) -> None:
    first, *rest = keys
    if rest and first in spec.model_fields and document.get(first) is not None:
        document[first] = _long_form(document[first], spec.model_fields[first].annotation)
    _set(document, keys, value)


def _long_form(entry: Any, annotation: Any) -> Any:
    """A section, or a list of them, as mappings whose keys can be set."""
    kinds = [annotation, *get_args(annotation)]
    section = next((k for k in kinds if isinstance(k, type) and issubclass(k, Section)), None)
    if section is None or get_origin(annotation) is dict:
        return entry
    if get_origin(annotation) is list:
        return [section.long_form(each) for each in listed(entry)]
    return section.long_form(entry)


def _set(node: Any, keys: list[str], value: Any) -> None:
    """In a list, a number picks an entry, from 0; a name goes to every entry."""
    first, *rest = keys
    if isinstance(node, list) and not first.isdecimal():
        for entry in node:
            _set(entry, keys, value)
        return
    if not isinstance(node, dict) and not (isinstance(node, list) and int(first) < len(node)):
        raise InputError(f"there is no {first!r} to set in {str(node)[:40]!r}.")
    key: Any = int(first) if isinstance(node, list) else first
    if not rest:
        node[key] = deepcopy(value)
        return
    if isinstance(node, dict) and node.get(key) is None:
        node[key] = {}
    _set(node[key], rest, value)

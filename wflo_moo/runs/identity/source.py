"""What identifies a problem or an algorithm: plain settings that change when its results could."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePath
from typing import Any, NamedTuple, Self

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record, plain
from wflo_moo.algorithms import get_algorithm
from wflo_moo.algorithms.hooks import is_named, with_hooks
from wflo_moo.errors import InputError
from wflo_moo.io.plugin import load_object
from wflo_moo.problems import FarmProblem, get_problem
from wflo_moo.runs.identity.fingerprint import Fingerprint, digest
from wflo_moo.runs.identity.source_text import file_meaning

IDENTITY_VERSION = 2  # of the way in which identities are made; the first stored none
CODE = "code and data"
FILE_REFERENCE = re.compile(r"(.*\.(?:py|ya?ml))(:\w*)?", re.IGNORECASE)
OBJECT = re.compile(r"(.+) [0-9a-f]{16}")  # an option that is an object: its type and digest


class Source(NamedTuple):
    """A problem or an algorithm as it was asked for.

    ``file`` is the one that it came from. ``is_code`` says that the user's Python made ``value``.
    ``plug_ins`` are the objects that were made for the options that name Python files.
    """

    name: str
    value: Problem | Algorithm
    options: Mapping[str, object]
    file: Path | None = None
    is_code: bool = False
    plug_ins: Mapping[str, object] = {}

    @classmethod
    def of(
        cls, kind: type, given: object, options: Mapping[str, object], base: Path = Path()
    ) -> Self:
        """A pymoo ``kind``, given as an object, a name, or a file relative to ``base``."""
        if isinstance(given, Problem | Algorithm) and isinstance(given, kind):
            if options:
                raise InputError(f"An object takes no options; give {min(options)!r} to its class.")
            name = str(given.name()) if isinstance(given, Problem) else type(given).__name__
            return cls(name, given, options, is_code=True)
        if not isinstance(given, str | PurePath):
            raise InputError(f"Expected a name, a file or a pymoo {kind.__name__}, not {given!r}.")
        get = get_problem if kind is Problem else get_algorithm
        made = dict(options) if kind is Problem else _with_plug_ins(given, options, base)
        plug_ins = {key: made[key] for key in made if made[key] is not options[key]}
        if reference := FILE_REFERENCE.fullmatch(str(given)):
            file = base / Path(reference[1]).expanduser()
            member = reference[2] or ""
            value = get(f"{file}{member}", **made)
            is_code = file.suffix == ".py"
            return cls(member[1:] or file.stem, value, options, file, is_code, plug_ins)
        return cls(str(given), get(str(given), **made), options, plug_ins=plug_ins)

    def identity(self) -> tuple[Record, set[str]]:
        """The settings to store, and the user's own modules that ``value`` needs."""
        settings: Record = {"name": self.name, "options": described(self.options, Fingerprint)}
        if self.file is not None:
            settings["file"] = _file_digest(self.file)
            if inputs := self.input_files:
                folder = self.file.parent
                settings["input files"] = sorted(_file_digest(folder / name) for name in inputs)
        elif self.input_files and not self.is_code:
            settings["input files"] = sorted(self.input_files.values())
        # Presets and problem files are known by name and input, so mending one loses no run.
        given = {**self.options, **self.plug_ins}
        fingerprint = Fingerprint(self._substance if self.is_code else given)
        if self.is_code or self.plug_ins:
            settings[CODE] = fingerprint.digest
        return settings, fingerprint.modules

    @property
    def input_files(self) -> dict[str, str]:
        """The SHA-256 of each file that went into a farm, by its path from the problem file."""
        return self.value.settings.get("files", {}) if isinstance(self.value, FarmProblem) else {}

    @property
    def _substance(self) -> object:
        if isinstance(self.value, FarmProblem):
            return self.value, self.value.single_objective(), self.value.multi_objective()
        return self.value


def _with_plug_ins(name: object, options: Mapping[str, object], base: Path) -> dict[str, Any]:
    """An algorithm's options with objects for its hooks, and for a sweep's method from a file."""
    made = with_hooks(options, base)
    method = made.get("method")
    if str(name).lower() == "sweep" and isinstance(method, str) and is_named(method):
        made["method"] = load_object(base / Path(method).expanduser())
    return made


def described(options: Mapping[str, object], fingerprint: type[Fingerprint]) -> Record:
    """Options as JSON holds them; an object becomes its type and its digest."""
    return plain(
        dict(sorted(options.items())),
        lambda other: f"{type_name(other)} {fingerprint(other).digest}",
    )


def type_name(option: object) -> str:
    """The name of a function or class, or else of the object's class."""
    return getattr(option, "__name__", type(option).__name__)


def changes(old: object, new: object, where: tuple[str, ...] = ()) -> Iterator["Change"]:
    """How the settings ``new`` differ from ``old``."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from changes(old.get(name), new.get(name), (*where, name))
    elif old != new:
        is_object = all(OBJECT.fullmatch(str(each)) for each in (old, new))
        in_content = is_object or where[-1] in ("file", "input files", CODE)
        what = " changed" if in_content else f" was {old}, now {new}"
        yield Change(" ".join(where) + what, in_content)


class Change(NamedTuple):
    """A phrase that names a difference, and whether it lies in the content of code or files."""

    phrase: str
    in_content: bool


def _file_digest(file: Path) -> str:
    """The same on a system that checks text out with other line ends."""
    return digest(file_meaning(file).replace(b"\r\n", b"\n"))

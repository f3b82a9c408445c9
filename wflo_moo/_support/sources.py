"""A digest of the source code that a module of this package depends on."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from (wflo_moo[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def sources_digest(module: str) -> str:
    """Changes with the text of ``module``, and of all that importing it runs of this package."""
    texts: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name and name not in texts:
            texts[name], imported = _read(name)
            waiting += [name.rpartition(".")[0], *imported]
    return hashlib.sha256(b"".join(texts[name] for name in sorted(texts))).hexdigest()[:16]


@cache
def _read(name: str) -> tuple[bytes, list[str]]:
    """A module's text and the names that it imports; both are empty if ``name`` is no module."""
    path = _ROOT.joinpath(*name.split("."))
    for file in path / "__init__.py", path.with_suffix(".py"):
        if file.is_file():
            text = file.read_bytes()
            return text, [
                f"{package.decode()}.{member.decode()}"
                for package, members in _IMPORT.findall(text)
                for member in re.findall(rb"\w+", members)
            ]
    return b"", []

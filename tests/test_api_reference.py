"""The API reference lists every public name, and the docstrings behind it are whole and true."""

import doctest
import inspect
import re
import shutil
from importlib import import_module
from pathlib import Path
from typing import Protocol

import pytest

from tests.test_architecture import PUBLIC

ROOT = Path(__file__).parent.parent
PAGES = sorted((ROOT / "docs" / "api").glob("*.md"))
PACKAGES = ["wflo_moo", *(f"wflo_moo.{name}" for name in PUBLIC)]
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in ROOT.glob("wflo_moo/**/*.py")
    if ">>> " in path.read_text(encoding="utf-8")
)


def exported(package):
    module = import_module(package)
    return {name: getattr(module, name) for name in module.__all__ if not name.startswith("_")}


def resolved(path):
    package, _, name = path.rpartition(".")
    return getattr(import_module(package), name)


def documentation(thing, neighbours):
    """Its docstring, with those of our classes that it derives from or refers to."""
    named = [neighbours.get(name) for name in re.findall(r"`(\w+)`", thing.__doc__)]
    bases = thing.__mro__ if inspect.isclass(thing) else []
    ours = [c for c in [*bases, *named] if inspect.isclass(c) and "wflo_moo" in c.__module__]
    return " ".join(source.__doc__ or "" for source in [thing, *ours])


def faults_of(thing, neighbours):
    if not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}("):  # a dataclass's own
        return ["no docstring"]
    if inspect.isclass(thing) and (Protocol in thing.__bases__ or issubclass(thing, Exception)):
        return []
    words = re.findall(r"\w+", documentation(thing, neighbours))
    return [name for name in inspect.signature(thing).parameters if name not in words]


@pytest.mark.parametrize("package", sorted(PACKAGES))
def test_each_docstring_mentions_every_parameter(package):
    public = exported(package)
    faults = {name: faults_of(thing, public) for name, thing in public.items() if callable(thing)}
    assert {name: found for name, found in faults.items() if found} == {}


@pytest.mark.parametrize("package", sorted(PACKAGES))
def test_each_public_name_is_in_the_reference(package):
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    shown = [resolved(path) for path in re.findall(r"^::: (\S+)", text, re.MULTILINE)]
    missing = [name for name, it in exported(package).items() if not any(it is s for s in shown)]
    assert missing == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_says_what_each_name_is_for_without_being_built(page):
    text = page.read_text(encoding="utf-8")
    names = re.findall(r"^::: \S+\.(\w+)", text, re.MULTILINE)
    assert [name for name in names if f"`{name}`" not in text] == []


@pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")
@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_docstrings_run(module, tmp_path, monkeypatch):
    for folder in "problems", "algorithms":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(import_module(module), optionflags=doctest.ELLIPSIS)
    assert outcome.attempted > 0
    assert outcome.failed == 0

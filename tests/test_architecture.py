"""Imports run one way, and everything that a package exports exists."""

import ast
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import wflo_moo
from wflo_moo import algorithms

LAYERS = [
    "errors",
    "_support",
    "farm",
    "wakes",
    "cables",
    "objectives",
    "io",
    "problems",
    "algorithms",
    "plots",
    "runs",
    "results",
    "study",
    "api",
    "cli",
]
PACKAGE = Path(wflo_moo.__file__).parent


PUBLIC = [name for name in LAYERS if name not in ("errors", "_support", "runs", "results", "api")]
# The one exception: `wflo_moo.study` exports the functions of single runs too.
UPWARD = {("wflo_moo.study._exports", "wflo_moo.api")}


@pytest.mark.parametrize("name", ["wflo_moo", *(f"wflo_moo.{layer}" for layer in PUBLIC)])
def test_exports_exist(name):
    package = import_module(name)
    assert all(getattr(package, export) is not None for export in package.__all__)
    assert set(package.__all__) <= set(dir(package))
    assert not hasattr(package, "Misspelt")


def test_every_registered_algorithm_is_exported():
    for entry in algorithms.ALGORITHMS.values():
        assert getattr(algorithms, entry.load().__name__) is entry.load()


def test_the_registry_says_of_each_algorithm_what_its_class_does():
    for entry in algorithms.ALGORITHMS.values():
        assert (entry.load()._needs, bool(entry.load().finds_front)) == (
            entry.needs,
            entry.multi_objective,
        )


def imports_of(path):
    """The modules of the package that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("wflo_moo"):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in MODULES else node.module


MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imports_of(path)) - {name} for name, path in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


IMPORTS = {(name, target) for name, path in MODULES.items() for target in imports_of(path)} - UPWARD


def test_a_layer_imports_only_from_those_before_it():
    def height(module):
        _, layer, *_ = *module.split("."), None
        return LAYERS.index(layer) if layer in LAYERS else None

    assert {name.split(".")[1] for name in MODULES if "." in name} == {
        *LAYERS,
        "__main__",
        "_version",
    }
    known = [(a, b) for a, b in IMPORTS if None not in (height(a), height(b))]
    assert [(a, b) for a, b in known if height(a) < height(b)] == []


def test_no_rooms_of_a_folder_import_each_other_in_a_circle():
    rooms = defaultdict(set)
    for importer, target in IMPORTS:
        a, b = importer.split("."), target.split(".")
        depth = next((k for k, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)
        if depth is not None:
            rooms[".".join(a[: depth + 1])].add(".".join(b[: depth + 1]))
    assert "wflo_moo.io.wind" in rooms["wflo_moo.io.windio"]
    TopologicalSorter(rooms).prepare()  # raises CycleError, which names the circle


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in MODULES.values())
    names = Counter(
        node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []

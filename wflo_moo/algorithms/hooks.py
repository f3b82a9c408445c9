"""Operators, callbacks and terminations that are named in text, as ``file.py:Name``."""

import inspect
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from wflo_moo.errors import InputError, explain

OPERATORS = (
    *("selection", "crossover", "mutation", "survival"),
    *("repair", "eliminate_duplicates", "mating"),
)
HOOKS = (*OPERATORS, "sampling", "callback", "termination")


def is_named(value: object) -> bool:
    """Whether ``value`` is ``file.py:Name``, or a mapping with that as its ``name``."""
    name = value.get("name") if isinstance(value, Mapping) else value
    return isinstance(name, str) and (name.endswith(".py") or ".py:" in name)


def with_hooks(parameters: Mapping[str, object], base: Path = Path()) -> dict[str, object]:
    """``parameters`` with objects for the hooks that they name, in files relative to ``base``.

    A hook's own parameters stand beside its ``name`` in a mapping, or as ``mutation.step``.
    """
    own: dict[str, dict[str, object]] = {key: {} for key in HOOKS}
    made = {}
    for key, value in parameters.items():
        hook, dot, name = key.partition(".")
        if not (dot and hook in HOOKS):
            made[key] = value
        elif is_named(parameters.get(hook)):
            own[hook][name] = value
        else:
            raise InputError(f"{key} needs a {hook} to belong to, such as {hook}=file.py:Name.")
    for hook in HOOKS:
        if is_named(value := made.get(hook)):
            keywords = dict(value) if isinstance(value, Mapping) else {"name": value}
            reference = base / Path(str(keywords.pop("name"))).expanduser()
            made[hook] = _made(hook, reference, keywords | own[hook])
    return made


def _made(hook: str, reference: Path, keywords: dict[str, object]) -> object:
    """A class or a function makes the hook, except that a function can be a callback itself."""
    from wflo_moo.io.plugin import failure_in_plugin, load_object

    found = load_object(reference)
    is_function = inspect.isfunction(found)
    if not (is_function or isinstance(found, type)):
        if keywords:
            raise InputError(f"{reference.name} is an object, so it takes no {min(keywords)!r}.")
        return found
    try:
        if hook == "callback" and is_function:
            inspect.signature(found).bind(None, **keywords)
            return partial(found, **keywords) if keywords else found
        return found(**keywords)
    except Exception as error:  # a plug-in's constructor can raise anything
        cause = failure_in_plugin(error) or explain(error)
        raise InputError(f"Cannot create the {hook} {reference.name}: {cause}") from error

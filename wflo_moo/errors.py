"""The one error and the one warning that bad or doubtful input produces, and common checks."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from importlib import import_module
from numbers import Real
from types import ModuleType
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message is one sentence with the cause and the remedy."""


class InputWarning(UserWarning):
    """Something in the input was dropped or assumed."""


def warn(message: str) -> None:
    """Tell the user what was dropped or assumed."""
    warnings.warn(message, InputWarning, stacklevel=2)


def unknown(what: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among ``valid``, with the nearest valid one."""
    by_lower_case = {option.lower(): option for option in valid}
    near = get_close_matches(str(name).lower(), by_lower_case, n=1)
    if near:
        hint = f"did you mean {by_lower_case[near[0]]!r}?"
    elif by_lower_case:
        hint = f"choose from {', '.join(by_lower_case.values())}."
    else:
        hint = "there are none to choose from."
    return InputError(f"Unknown {what} {name!r}; {hint}")


def check_choice(what: str, value: Any, valid: Iterable[str]) -> str:
    """Return ``value`` if it is one of the names in ``valid``."""
    valid = list(valid)
    if not isinstance(value, str) or value not in valid:
        raise unknown(what, value, valid)
    return value


def check_number(
    what: str, value: Any, low: float = -math.inf, high: float = math.inf, *, above: bool = False
) -> float:
    """Return ``value`` as a finite float in [low, high], or in (low, high] with ``above``."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and abs(value) < 1e300 and low <= value <= high and not (above and value == low):
        return float(value)
    raise InputError(f"{what} must be a number{_span(low, high, above)}, not {value!r}.")


def check_integer(what: str, value: Any, low: float = -math.inf, high: float = math.inf) -> int:
    """Return ``value`` as an int in [low, high]."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and abs(value) < 1e300 and value % 1 == 0 and low <= value <= high:
        return int(value)
    raise InputError(f"{what} must be a whole number{_span(low, high, False)}, not {value!r}.")


def check_flag(what: str, value: Any) -> bool:
    """Return ``value`` if it is true or false."""
    if not isinstance(value, bool):
        raise InputError(f"{what} must be true or false, not {value!r}.")
    return value


def check_keywords(what: str, function: Callable[..., Any], given: Iterable[str]) -> None:
    """Refuse any name in ``given`` that ``function`` does not declare."""
    parameters = inspect.signature(function).parameters.values()
    valid = [p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    for name in given:
        check_choice(what, name, valid)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"This needs the optional package {module}; in the wflo-moo checkout, "
            f'run: pip install ".[{extra}]"'
        ) from error


def explain(error: BaseException) -> str:
    """An exception in one line."""
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return kind + " ".join(str(error).split())[:500]


def is_interrupt(error: BaseException | None) -> bool:
    """Ctrl-C inside compiled code comes out as the cause of a SystemError."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__
    return error is not None


def _span(low: float, high: float, above: bool) -> str:
    limits = []
    if low > -math.inf:
        limits.append(f"{'above' if above else 'at least'} {low:.10g}")
    if high < math.inf:
        limits.append(f"at most {high:.10g}")
    return f" ({' and '.join(limits)})" if limits else ""

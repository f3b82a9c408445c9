"""Conditions on the rows of a table, such as ``30 <= n_turbines < 40 and cable < 2e4``."""

import operator
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from wflo_moo.errors import InputError, check_choice, check_number
from wflo_moo.farm.arrays import Bools, Floats

SAME = 1e-6  # values are printed with seven digits
_SEPARATOR = re.compile(r"\band\b|&+|,(?!\d{3}\b)")
_COMPARISON = re.compile(r"(<=|>=|==|!=|<|>|=)")


def _equal(a: Floats, b: Floats) -> Bools:
    return np.isclose(a, b, rtol=SAME, atol=0)


_TESTS = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "=": _equal,
    "==": _equal,
    "!=": lambda a, b: ~_equal(a, b),
}


class Condition(NamedTuple):
    """Two sides, each a column's name or a number, and the sign between them."""

    left: str | float
    sign: str
    right: str | float

    @property
    def columns(self) -> list[str]:
        return [side for side in (self.left, self.right) if isinstance(side, str)]

    def holds(self, table: pd.DataFrame) -> Bools:
        sides = [table[s].to_numpy(float) if isinstance(s, str) else s for s in self[::2]]
        return _TESTS[self.sign](*sides)


def read_conditions(
    where: str | None, equal: Mapping[str, float], columns: list[str]
) -> list[Condition]:
    """The conditions in the text ``where``, and that each column in ``equal`` has its value."""
    found = [
        Condition(check_choice("column", name, columns), "=", check_number(name, value))
        for name, value in equal.items()
    ]
    for clause in [] if where is None else _SEPARATOR.split(str(where)):
        parts = [part.strip() for part in _COMPARISON.split(clause)]
        if len(parts) < 3 or not all(parts):
            raise _malformed(where)
        sides = pairwise(_side(part, columns, where) for part in parts[::2])
        found += [Condition(a, sign, b) for sign, (a, b) in zip(parts[1::2], sides, strict=True)]
    if not all(condition.columns for condition in found):
        raise _malformed(where)
    return found


def _side(text: str, columns: list[str], where: str | None) -> str | float:
    if text in columns:
        return text
    try:
        return float(text)
    except ValueError:
        if not text.isidentifier():
            raise _malformed(where) from None
    return check_choice("column", text, columns)


def _malformed(where: str | None) -> InputError:
    return InputError(
        f"Cannot read the condition {where!r}; compare columns with plain numbers, as in "
        "'cable < 20000 and n_turbines >= 30'."
    )

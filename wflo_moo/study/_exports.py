"""The names of single runs and their results, which `wflo_moo.study` exports beside its own."""

from wflo_moo.api import evaluate, find_front, load, optimise, solve
from wflo_moo.results.base import Result
from wflo_moo.results.comparison import compare_with_front
from wflo_moo.results.front import Front
from wflo_moo.results.reading import load_result
from wflo_moo.results.solution import Solution

__all__ = [
    "Front",
    "Result",
    "Solution",
    "compare_with_front",
    "evaluate",
    "find_front",
    "load",
    "load_result",
    "optimise",
    "solve",
]

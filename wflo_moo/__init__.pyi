from ._version import __version__
from .algorithms import get_algorithm
from .api import find_front, load, optimise
from .errors import InputError, InputWarning
from .problems import get_problem

__all__ = [
    "InputError",
    "InputWarning",
    "__version__",
    "find_front",
    "get_algorithm",
    "get_problem",
    "load",
    "optimise",
]

from ._exports import (
    Front,
    Result,
    Solution,
    compare_with_front,
    evaluate,
    find_front,
    load,
    load_result,
    optimise,
    solve,
)
from .plan import Study
from .report.results import Results
from .verification import verify

__all__ = [
    "Front",
    "Result",
    "Results",
    "Solution",
    "Study",
    "compare_with_front",
    "evaluate",
    "find_front",
    "load",
    "load_result",
    "optimise",
    "solve",
    "verify",
]

"""Lets slow work on a batch hear that its run is out of time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_test: ContextVar[Callable[[], bool]] = ContextVar("deadline", default=lambda: False)


def is_overdue() -> bool:
    """Whether the run's time is up, so that no more than the first of a batch will be evaluated."""
    return _test.get()()


@contextmanager
def deadline(has_passed: Callable[[], bool]) -> Iterator[None]:
    """Inside the block, `is_overdue` answers as ``has_passed`` does."""
    token = _test.set(has_passed)
    try:
        yield
    finally:
        _test.reset(token)

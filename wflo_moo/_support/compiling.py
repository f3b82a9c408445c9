"""Hearing that numba compiles, which it does only when its cache is cold."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from numba.core import event
from numba.extending import overload
from numpy._core.multiarray import asarray

COMPILE = "numba:compile"


@contextmanager
def on_first_compilation(call: Callable[[], None]) -> Iterator[None]:
    """Make ``call`` once, as the first compilation inside the block starts."""
    waiting = [call]

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            if waiting:
                waiting.pop()()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener(COMPILE, Listener()):
        yield


@cache
def accept_as_asarray(function: Callable[..., Any]) -> None:
    """Let numba compile calls of ``np.asarray`` after PyWake has replaced it by ``function``."""
    if function is not asarray:
        overload(function)(lambda a, dtype=None: lambda a, dtype=None: asarray(a, dtype))


def relay_compilation() -> None:
    """Let this process's listeners hear of a compilation in a worker."""
    with event.trigger_event(COMPILE):
        pass

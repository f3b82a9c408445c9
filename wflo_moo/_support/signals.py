"""Ending as tidily on a request from the system as on Ctrl-C."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

REQUESTS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")]


@contextmanager
def ending_tidily() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into Ctrl-C inside the block, and die of them once it is left.

    Signals that the program handles or ignores are left to it.
    """
    is_main = threading.current_thread() is threading.main_thread()
    unhandled = [each for each in REQUESTS if is_main and signal.getsignal(each) == signal.SIG_DFL]
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # schedulers may repeat it while the results are being written
            raise KeyboardInterrupt

    for each in unhandled:
        signal.signal(each, interrupt)
    try:
        yield
    finally:
        for each in unhandled:
            signal.signal(each, signal.SIG_DFL)
        if received:
            with suppress(OSError, ValueError):
                sys.stdout.flush()
            os.kill(os.getpid(), received[0])

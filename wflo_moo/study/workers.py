"""Worker processes on this machine.

The standard pools fail every task when one process dies, leave their processes behind when the
parent is killed, and run the user's script again in each. Here a worker has one run at a time, so
a crash has an owner, and it ends as soon as the pipe from its parent closes.
"""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from wflo_moo._support.compiling import COMPILE, on_first_compilation, relay_compilation
from wflo_moo._support.plain import Record
from wflo_moo.study.task import Task, failure, perform_packed

THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)

CGROUP = Path("/sys/fs/cgroup")
# A container's share of processor time, as a quota and its period, in cgroup versions 2 and 1.
_QUOTA_FILES = (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"])

Request = tuple[bytes, bytes, bytes]


def usable_cores() -> int:
    """The machine's cores, less those that a scheduler or a container withholds."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    for files in _QUOTA_FILES:
        with suppress(OSError, ValueError):  # no such file, or no quota
            quota, period = map(int, " ".join((CGROUP / f).read_text() for f in files).split())
            if quota > 0:
                cores = min(cores, math.ceil(quota / period))
    return cores


def on_processes(tasks: Sequence[Task], jobs: int) -> Generator[tuple[Task, Record], None, None]:
    """Each task with its outcome, as they finish. Closing the generator ends the workers."""
    waiting: SimpleQueue[tuple[Task, Request]] = SimpleQueue()
    finished: SimpleQueue[tuple[Task, Record] | Exception] = SimpleQueue()
    for task in tasks:
        waiting.put((task, task.packed()))
    workers = [_Worker() for _ in range(min(jobs, len(tasks)))]

    def feed(worker: _Worker) -> None:
        try:
            while True:
                task, request = waiting.get_nowait()
                finished.put((task, worker.perform(request)))
        except Empty:
            pass
        except Exception as error:
            finished.put(error)

    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        for _ in tasks:
            if isinstance(outcome := _next(finished), Exception):
                raise outcome
            yield outcome
    finally:
        for worker in workers:
            worker.retire()


def _next(queue: SimpleQueue[Any]) -> Any:
    """Wait in short spells: an endless wait misses a Ctrl-C that comes just as it begins."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=0.1)


class _Worker:
    """The parent's end of a process, which is replaced if it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._retired = False
        self._lock = threading.Lock()

    def perform(self, request: Request) -> Record:
        with self._lock:
            if self._retired:
                raise Empty
            process = self._process = self._process or _start()
        assert process.stdin and process.stdout
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            while (reply := pickle.load(process.stdout)) == COMPILE:
                relay_compilation()
            return reply
        except (OSError, EOFError, pickle.UnpicklingError):
            status = self._end()
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            return failure(f"The worker process died ({cause}).")

    def retire(self) -> None:
        self._retired = True
        self._end()

    def _end(self) -> int:
        with self._lock:
            process = self._process
            self._process = None
        if process is None:
            return 0
        with suppress(OSError), process:
            process.kill()
        return process.wait()


def _start() -> subprocess.Popen[bytes]:
    paths = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **dict.fromkeys(THREAD_LIMITS, "1"), "PYTHONPATH": paths},
        start_new_session=True,  # Ctrl-C is for the parent
    )


def _serve() -> None:
    # The pipes get descriptors of their own, out of reach of a plug-in that prints or reads.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: SimpleQueue[Request] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(requests))
        finally:
            os._exit(0)

    def reply(message: Record | str) -> None:
        sys.stdout.flush()
        try:
            pickle.dump(message, replies)
            replies.flush()
        except OSError:  # the parent has died, and `listen` has not noticed yet
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with on_first_compilation(lambda: reply(COMPILE)):
        while True:
            reply(perform_packed(*inbox.get()))


if __name__ == "__main__":
    _serve()

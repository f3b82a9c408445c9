"""Workers of a Dask cluster. Everything travels with the task; only the client touches the disk."""

import operator
import pkgutil
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, explain, import_extra, warn
from wflo_moo.study.task import Task, failure, perform_packed

CONNECT_SECONDS = 10
POLL_SECONDS = 1.0
RESTART_SECONDS = 10.0  # in which Dask may replace the last worker without a word from us


def on_cluster(tasks: Sequence[Task], address: str) -> Generator[tuple[Task, Record], None, None]:
    """Each task with its outcome, as they finish. Dask repeats the run of a worker that dies."""
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address!r}; check the address.") from error
    with client:
        try:
            yield from _outcomes(client, tasks)
        except (CancelledError, OSError) as error:
            raise InputError(
                f"Lost the Dask scheduler at {address}; run the study again to resume it."
            ) from error
        except ImportError as error:
            raise InputError(
                f"A worker at {address} cannot load wflo-moo ({explain(error)}); install this "
                "version on every worker."
            ) from error


def _outcomes(client: Any, tasks: Sequence[Task]) -> Iterator[tuple[Task, Record]]:
    # Dask blames a death on all runs that waited at that worker, so each is tried again alone.
    suspects = []
    for task, outcome in _attempts(client, tasks):
        if outcome is None:
            suspects.append(task)
        else:
            yield task, outcome
    for suspect in suspects:
        for task, outcome in _attempts(client, [suspect]):
            yield task, outcome or failure("Every worker that was given this run died.")


def _attempts(client: Any, tasks: Sequence[Task]) -> Iterator[tuple[Task, Record | None]]:
    """Each task with its outcome, or with None if Dask gave it up because workers died."""
    from distributed import KilledWorker

    # By name and in bytes, so that the scheduler needs nothing of ours. And as tasks, which unlike
    # scattered data can be made again when their worker is lost.
    name = f"{perform_packed.__module__}:{perform_packed.__name__}"
    perform = client.submit(pkgutil.resolve_name, name, pure=False)
    payloads = {payload.packed for task in tasks for payload in (task.problem, task.algorithm)}
    sent = {packed: client.submit(bytes, packed, pure=False) for packed in payloads}
    finished: SimpleQueue[Any] = SimpleQueue()
    pending = {}
    for number, task in enumerate(tasks):
        problem, algorithm, order = task.packed()
        arguments = perform, sent[problem], sent[algorithm], order
        future = client.submit(operator.call, *arguments, pure=False, priority=-number)
        pending[future] = task
        future.add_done_callback(finished.put)
    while pending:
        future = _next(finished, client)
        outcome = None
        with suppress(KilledWorker):
            outcome = future.result()
        yield pending.pop(future), outcome


def _next(finished: SimpleQueue[Any], client: Any) -> Any:
    """Wait for a future, and say so if there is no worker to do it."""
    last_seen = monotonic()
    has_told = False
    while True:
        with suppress(Empty):
            return finished.get(timeout=POLL_SECONDS)
        if client.nthreads():
            last_seen = monotonic()
        elif monotonic() - last_seen > RESTART_SECONDS and not has_told:
            warn(f"The scheduler at {client.scheduler.address} has no workers; waiting for one.")
            has_told = True

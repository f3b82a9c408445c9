"""Carrying out the jobs behind one result, so that whatever stops them, nothing is lost."""

import shlex
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from wflo_moo._support.plain import Record
from wflo_moo._support.progress import progress_bar
from wflo_moo._support.signals import ending_tidily
from wflo_moo.errors import is_interrupt, warn
from wflo_moo.plots import FigureStyle
from wflo_moo.results.base import Result
from wflo_moo.results.extension import extend_from_layouts
from wflo_moo.results.folder import (
    UNFINISHED,
    checkpoint_path,
    claim_folder,
    clear_checkpoints,
    holds_finished,
    holds_run,
)
from wflo_moo.runs.budget import Budget
from wflo_moo.runs.checkpoint.checkpointer import Checkpointer
from wflo_moo.runs.checkpoint.file import read_checkpoint
from wflo_moo.runs.identity.source import Source
from wflo_moo.runs.job import Job
from wflo_moo.runs.loop import Loop, Run, started

Made = TypeVar("Made", bound=Result)
NOTABLE_GAIN = 0.005  # a default run on an ordinary site gains less than this late
Runs = dict[str | None, Run]  # by the label of a compared method; None is the main run


@dataclass
class Execution:
    """``jobs`` on one ``problem``, with the budget as it was ``asked`` and the user's wishes."""

    problem: Source
    jobs: Mapping[str | None, Job]
    asked: Budget | None
    overwrite: bool
    resume: bool
    style: FigureStyle | None
    progress: bool
    runs: Runs = field(default_factory=dict)
    restarts: list[str] = field(default_factory=list)
    follow_up: Callable[[Run], Mapping[str, Job]] | None = None  # jobs that need the main result

    def carry_out(
        self, out: Path | None, default: Path | None, make: Callable[[Runs, Record], Made]
    ) -> Made:
        """Do the jobs, ``make`` their result, and write it to ``out`` or else near ``default``.

        An exception leaves with the best so far as its ``result``.
        """
        if out is None and default is None:
            return self._finish(None, make)
        may_hold = self.overwrite or (self.resume and out is not None and holds_run(out))
        with ending_tidily(), claim_folder(out, default, overwrite=may_hold) as folder:
            if self.overwrite:
                clear_checkpoints(folder)
            return self._finish(folder, make)

    def _finish(self, folder: Path | None, make: Callable[[Runs, Record], Made]) -> Made:
        result = None
        try:
            for label, job in self.jobs.items():
                self._do(label, job, folder)
            for label, job in (self.follow_up(self.runs[None]) if self.follow_up else {}).items():
                self._do(label, job, folder)
            result = make(self.runs, {"finished": True, "restarts": self.restarts})
            if folder is not None:
                result.write(folder, self.style)
        except BaseException as error:
            error.result = None  # type: ignore[attr-defined]
            if None in self.runs:
                self._rescue(error, result, folder, make)
            raise
        if not result.feasible:
            warn(
                "No candidate was feasible, so the result is the least infeasible; "
                "try a larger budget."
            )
        self._say_if_improving(folder)
        return result

    def _say_if_improving(self, folder: Path | None) -> None:
        run = self.runs[None]
        budget = self.jobs[None].budget
        gain = run.history.late_gain
        if gain < NOTABLE_GAIN or budget.share(run.n_eval, run.seconds) < 1:
            return
        by_count = run.n_eval == budget.evals
        more = f"--evals {3 * run.n_eval}" if by_count else f"--time {3 * (budget.time or 0):g}"
        resuming = "" if folder is None else f" --out {shlex.quote(str(folder))} --resume"
        warn(
            f"The search was still improving when its budget ended, by {100 * gain:.2g} % in the "
            f"last quarter. To go on, repeat the command with {more}{resuming}."
        )

    def _do(self, label: str | None, job: Job, folder: Path | None) -> None:
        with started(job) as loop:
            saver = None if folder is None else self._checkpointer(label, loop, folder)
            is_done = loop.is_finished
            try:
                self._finish_loop(loop, saver, label or job.name)
            except BaseException:
                with suppress(Exception):  # it may have found nothing yet
                    self.runs[label] = loop.result()
                raise
            self.runs[label] = loop.result()
            if saver is not None and not is_done:
                saver.save()

    def _finish_loop(self, loop: Loop, saver: Checkpointer | None, label: str) -> None:
        with progress_bar(label, self.progress) as show:

            def after_step() -> None:
                show(loop.share)
                if saver is not None:
                    saver.save_if_due()

            loop.finish(after_step)

    def _checkpointer(self, label: str | None, loop: Loop, folder: Path) -> Checkpointer:
        job = loop.job
        problem, problem_modules = self.problem.identity()
        algorithm, algorithm_modules = job.source.identity()
        identity = {"problem": problem, "algorithm": algorithm, "seed": job.seed}
        identity["objectives"] = job.problem.n_obj
        path = checkpoint_path(folder, label)
        saver = Checkpointer(path, loop, identity, self.asked, problem_modules | algorithm_modules)
        if self.resume:
            if checkpoint := read_checkpoint(path):
                saver.restore(checkpoint)
            elif label is None and (reason := extend_from_layouts(loop, folder)):
                saver.restarts.append(reason)
            self.restarts += [f"{label or job.name}, {each}" for each in saver.restarts]
        return saver

    def _rescue(
        self,
        error: BaseException,
        result: Result | None,
        folder: Path | None,
        make: Callable[[Runs, Record], Result],
    ) -> None:
        """Attach the best so far to ``error``, write it, and add a note on how to go on."""
        with suppress(Exception):  # the first error is the one to report
            if result is None:
                cause = "interrupted" if is_interrupt(error) else type(error).__name__
                status = {"finished": False, "stopped_by": cause, "restarts": self.restarts}
                result = make(self.runs, status)
                if folder is not None:
                    # A whole result makes way only for another.
                    is_taken = holds_finished(folder)
                    result.write(folder / UNFINISHED if is_taken else folder, self.style)
        error.result = result  # type: ignore[attr-defined]
        if folder is None:
            error.add_note(
                "The best so far is this exception's `result`; at a prompt, sys.last_value.result."
            )
            return
        where = None if result is None else result.folder
        kept = f"The best so far is in {where}." if where else f"{folder} keeps the checkpoint."
        remedy = "free some space, and " if isinstance(error.__cause__, OSError) else ""
        if checkpoint_path(folder, None).exists():
            error.add_note(
                f"{kept} To go on, {remedy}repeat the command with "
                f"--out {shlex.quote(str(folder))} --resume."
            )
        elif where:
            error.add_note(kept)


def budget_of(evals: int | None, time: float | None, resumed: Path | None) -> Budget | None:
    """The budget that is given, or else the one that the ``resumed`` folder's run was given."""
    given = Budget.given(evals, time)
    if given or resumed is None:
        return given
    checkpoint = read_checkpoint(checkpoint_path(resumed, None))
    asked = checkpoint.header.get("asked") if checkpoint else None
    return Budget.given(*asked) if isinstance(asked, list) and len(asked) == 2 else None


def stored_evals(resumed: Path | None) -> int | None:
    """The evaluations that the run in the ``resumed`` folder got; defaults differ by version."""
    checkpoint = resumed and read_checkpoint(checkpoint_path(resumed, None))
    budget = checkpoint.header.get("budget") if checkpoint else None
    return budget[0] if isinstance(budget, list) and budget and isinstance(budget[0], int) else None

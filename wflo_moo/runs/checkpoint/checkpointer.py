"""Writing a run's checkpoint as it goes, and restoring the run from it."""

import copy
import json
import random
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population

from wflo_moo import __version__
from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, warn
from wflo_moo.problems.forms import farm_of
from wflo_moo.runs.budget import Budget
from wflo_moo.runs.checkpoint.file import Checkpoint, damaged
from wflo_moo.runs.checkpoint.packing import pack
from wflo_moo.runs.checkpoint.references import References, Unstorable
from wflo_moo.runs.checkpoint.restart import restart, scores_alike
from wflo_moo.runs.checkpoint.unpacking import unpack
from wflo_moo.runs.history import Progress
from wflo_moo.runs.identity.fingerprint import termination_digest
from wflo_moo.runs.identity.source import Change, changes
from wflo_moo.runs.loop import Loop

INTERVAL = 3.0  # s
_NEW_CHOICES = ["algorithm name was anneal, now lattice"]  # of `auto`, for the same problem
MAX_COST = 0.015  # of the run's time; a large state is written less often


class Checkpointer:
    """Keeps the checkpoint at ``path`` of a ``loop`` that has just been set up.

    ``identity`` must match for a run to be resumed, ``asked`` is the budget as the user gave it,
    and ``modules`` hold the user's own code.
    """

    def __init__(
        self, path: Path, loop: Loop, identity: Record, asked: Budget | None, modules: set[str]
    ) -> None:
        self.path = path
        self.loop = loop
        self.identity = json.loads(json.dumps(identity))
        self.asked = asked
        self.restarts: list[str] = []  # why the run was ever restarted from its population
        algorithm = loop.algorithm
        roots = {"problem": loop.job.problem, "algorithm": algorithm, "evaluator": loop.evaluator}
        roots |= {
            "termination": algorithm.termination,
            "display": algorithm.display,
            "output": algorithm.output,
        }
        self._termination = loop.termination and termination_digest(loop.job.termination)
        self._references = References(roots, self._state(), modules)
        self._due = 0.0
        self._has_warned = False

    def save_if_due(self) -> None:
        """Call between the steps of the loop."""
        if (began := time.monotonic()) >= self._due:
            self.save()
            now = time.monotonic()
            self._due = now + max(INTERVAL, (now - began) / MAX_COST)

    def save(self) -> None:
        """Write the checkpoint. A failure is noted once, and never ends the run."""
        try:
            self._checkpoint().write(self.path)
        except (InputError, Unstorable) as error:
            cause = error if isinstance(error, InputError) else f"Solutions hold {error}."
            if not self._has_warned:
                warn(f"{cause} The run goes on without new checkpoints.")
            self._has_warned = True

    def restore(self, checkpoint: Checkpoint) -> None:
        """Put the loop where ``checkpoint`` left it, or as near to there as can be."""
        try:
            header = checkpoint.header
            found = list(changes(header["identity"], self.identity))
            progress = unpack(*checkpoint.sections["progress"], self._references)
            best = Population.new(**progress["best"])
            self.restarts = list(header["restarts"])
            self._restore_progress(header, progress)
        except Exception as error:
            raise damaged(self.path) from error
        loop = self.loop
        if loop.job.choice and header.get("version") != __version__:
            found = [change for change in found if change.phrase not in _NEW_CHOICES]
        self._check_same_run(found, best)
        if header.get("version") != __version__:
            best = self._rescored(best)
        same_ending = header["budget"] == list(loop.job.budget) and self._ends_alike(header)
        is_spent = loop.job.budget.share(loop.n_eval, loop.earlier_seconds) >= 1
        if is_spent or (header["finished"] and same_ending):
            if not same_ending:
                warn(f"The run has spent that budget already, with {loop.n_eval} evaluations.")
            loop.progress.known = list(best)
            loop.is_finished = True
        elif reason := (found[0].phrase if found else self._restore_state(checkpoint)):
            loop.progress.known = list(best)
            self.restarts.append(f"after {loop.n_eval} evaluations: {reason}")
            restart(loop, progress["population"], reason)

    def _check_same_run(self, found: list[Change], best: Population) -> None:
        for change in found:
            in_problem = change.phrase.startswith("problem")
            problem = self.loop.job.problem
            if not change.in_content or (in_problem and not scores_alike(problem, best)):
                raise InputError(
                    f"{self.path.parent.parent} holds a run with other settings ({change.phrase}); "
                    "repeat its command to resume it, or choose another --out."
                )

    def _rescored(self, best: Population) -> Population:
        """A farm's best by today's scores, should another version have optimised something else."""
        problem = self.loop.job.problem
        if farm_of(problem) is None or scores_alike(problem, best):
            return best
        warn("This version scores the stored solutions otherwise, so their history is dropped.")
        self.loop.progress = Progress(problem.n_obj)
        return Evaluator().eval(problem, Population.new(X=best.get("X")))

    def _ends_alike(self, header: Record) -> bool:
        return header.get("termination") == self._termination

    def _state(self) -> dict[str, Any]:
        return {
            "algorithm": self._without_callback(vars(self.loop.algorithm)),
            "counter": self.loop.evaluator.evaluator,
            # A copy, since the original is part of the algorithm's termination, which is set anew.
            "termination": copy.deepcopy(self.loop.termination),
        }

    def _without_callback(self, attributes: dict[str, Any]) -> dict[str, Any]:
        """An algorithm's state, less a callback that is the caller's own object."""
        is_callers = self.loop.job.callback is not None
        return {k: v for k, v in attributes.items() if not (is_callers and k == "callback")}

    def _checkpoint(self) -> Checkpoint:
        loop = self.loop
        record = self.loop.progress
        header: Record = {
            "identity": self.identity,
            "version": __version__,
            "asked": self.asked,
            "budget": loop.job.budget,
            "termination": self._termination,
            "n_eval": loop.n_eval,
            "seconds": loop.seconds,
            "finished": loop.is_finished,
            "restarts": self.restarts,
        }
        population = [*(() if loop.algorithm.pop is None else loop.algorithm.pop)]
        progress = {
            "best": _columns(loop.best()[0]),
            "known": _columns(Population(record.known)),
            "leader": _columns(Population(record.leader)),
            "snapshots": record.snapshots,
            "population": [one.X for one in population],
        }
        sections = {"progress": pack(progress, self._references, refer=False)}
        generators = [each.bit_generator.state for each in self._references.generators]
        draws = {"python": random.getstate(), "numpy": np.random.get_state(), "problem": generators}
        try:
            sections["state"] = pack(self._state() | {"draws": draws}, self._references)
        except Unstorable as error:
            header["unstorable"] = str(error)
        return Checkpoint(header, sections)

    def _restore_progress(self, header: Record, progress: Record) -> None:
        loop = self.loop
        record = self.loop.progress
        loop.evaluator.n_eval = int(header["n_eval"])
        loop.earlier_seconds = float(header["seconds"])
        record.known = list(Population.new(**progress["known"]))
        record.leader = list(Population.new(**progress["leader"]))
        record.snapshots = list(progress["snapshots"])

    def _restore_state(self, checkpoint: Checkpoint) -> str | None:
        """Restore the algorithm exactly, or say why that cannot be done."""
        header = checkpoint.header
        loop = self.loop
        if "state" not in checkpoint.sections:
            return f"its state holds {header.get('unstorable')}, which cannot be stored"
        if header.get("version") != __version__:
            return f"it was begun by wflo-moo {header.get('version')}"
        with suppress(Exception):
            state = unpack(*checkpoint.sections["state"], self._references)
            random.setstate(state["draws"]["python"])
            np.random.set_state(state["draws"]["numpy"])
            for each, position in zip(
                self._references.generators, state["draws"]["problem"], strict=True
            ):
                each.bit_generator.state = position
            loop.evaluator.evaluator = state["counter"]
            vars(loop.algorithm).update(self._without_callback(state["algorithm"]))
            if loop.termination is not None and self._ends_alike(header):
                vars(loop.termination).update(vars(state["termination"]))
            loop.algorithm.start_time = time.time() - loop.earlier_seconds
            return None
        return "its stored state does not fit this run"


def _columns(individuals: Population) -> dict[str, Any]:
    return {name: individuals.get(name) for name in ("X", "F", "CV") if len(individuals)}

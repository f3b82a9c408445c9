"""The base of the population methods: all that is not a method's own idea."""

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling

from wflo_moo.algorithms.core.base import Optimiser
from wflo_moo.algorithms.core.batches import new_population
from wflo_moo.algorithms.core.layout_sampling import LayoutSampling
from wflo_moo.algorithms.core.members import Members, UnpairedTrials
from wflo_moo.algorithms.core.parameters import Count
from wflo_moo.algorithms.core.start import Start, check_sampling, start_points
from wflo_moo.algorithms.core.traits import binary_mask, places_turbines, repair_of, sampling_of
from wflo_moo.algorithms.core.wrappers import tolerated_violation
from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats

MAX_POP_SIZE = 10_000


class Metaheuristic(Optimiser):
    """A population that moves in the unit cube, which is mapped to the bounds for evaluation.

    A method writes `_propose`, and `_select` and `_start` if the defaults do not suit it. It reads
    ``members``, ``best`` and ``spent`` and draws from ``random_state`` only. With ``phases`` above
    one, a generation calls the pair that often, and ``phase`` counts from zero.

    Parameters
    ----------
    pop_size
        The number of members.
    sampling
        Where to start: "layouts", "uniform", a pymoo Sampling, or up to ``pop_size`` vectors,
        individuals of a Population or layouts, beside which the rest are drawn. By default the
        members are drawn, and a farm's ``start`` layout is among them.
    repair
        A pymoo Repair, to use instead of the problem's own.
    **options
        ``horizon``, the number of evaluations that schedules span when the termination sets no
        budget, and pymoo's own options, such as ``seed`` and ``callback``.

    Examples
    --------
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> class Cloud(Metaheuristic):
    ...     def _propose(self):
    ...         noise = self.random_state.standard_normal(self.members.X.shape)
    ...         return self.best.X + 0.1 * (1 - self.spent) * noise
    >>> result = minimize(get_problem("sphere"), Cloud(20), ("n_eval", 2000), seed=1)
    >>> bool(result.F[0] < 0.001)
    True
    """

    members: Members
    phases = 1
    min_pop_size = 2
    _starts_from_layouts = False
    pop_size = Count(lambda method: method.min_pop_size, MAX_POP_SIZE, tune=(10, 200))

    def __init__(
        self,
        pop_size: int = 100,
        *,
        sampling: Start = None,
        repair: Repair | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.pop_size = pop_size
        if not isinstance(repair, Repair | None):
            raise InputError(f"repair must be a pymoo Repair, not {repair!r}.")
        self.sampling = check_sampling(sampling)
        self.repair = repair

    def _start(self) -> None:
        """Build the method's own state from the first ``members``."""

    def _propose(self) -> Floats:
        """The next trials, (n, n_var); they are clipped to the cube and repaired."""
        raise NotImplementedError(f"{type(self).__name__} must define _propose.")

    def _select(self, trials: Members) -> None:
        """Set ``members``. By default each trial replaces its own parent if it is better."""
        self.members = self.members.improved(trials)

    def _first_positions(self) -> Floats:
        return self._sample(self.pop_size)

    @property
    def default_sampling(self) -> Sampling | None:
        """What draws the members that were not given; None for uniform draws."""
        is_spread = self._starts_from_layouts and places_turbines(self.problem)
        return LayoutSampling() if is_spread else sampling_of(self.problem)

    def _sample(self, n: int) -> Floats:
        """``n`` starting points in the cube: the user's, then the sampler's or uniform ones."""
        problem = self.problem
        rng = self.random_state
        given = self._to_cube(start_points(problem, self.sampling, n, rng))
        missing = n - len(given)
        if missing < 0:
            raise InputError(
                f"{type(self).__name__} starts from at most {n} point(s), and sampling gives "
                f"{len(given)}; give fewer, or raise pop_size."
            )
        sampler = self.default_sampling
        if sampler is None or missing == 0:
            return np.vstack([given, rng.random((missing, problem.n_var))])
        return np.vstack([given, self._to_cube(start_points(problem, sampler, missing, rng))])

    def _to_cube(self, X: Floats) -> Floats:
        return (X - self._low) / np.where(self._span > 0, self._span, 1)

    def _from_cube(self, X: Floats) -> Floats:
        return np.minimum(self._low + X * self._span, self._high)

    def _setup(self, problem: Problem, **options: Any) -> None:
        self._low, self._high = (np.asarray(bound, dtype=float) for bound in problem.bounds())
        self._span = self._high - self._low
        self.binary = binary_mask(problem)
        if self.repair is None:
            self.repair = repair_of(problem)
        self.phase = 0
        self._started = False

    def infill(self) -> Population:
        """The next points to evaluate, without pymoo's two further passes to stamp them."""
        return self._infill() if self.is_initialized else super().infill()

    def _checked_trials(self, proposed: Floats) -> Floats:
        n_var = self.problem.n_var
        try:
            X = np.asarray(proposed)
        except ValueError:  # rows of different lengths
            X = np.array(None)
        if X.dtype.kind not in "biuf":
            fault = f"a {type(proposed).__name__} that is no array of numbers"
        elif X.ndim != 2 or X.shape[1] != n_var or len(X) == 0:
            fault = f"an array of shape {X.shape}"
        elif np.isnan(X).any():
            fault = "NaN"
        else:
            return X
        raise InputError(
            f"{type(self).__name__} proposed {fault}; _propose must return an array of shape "
            f"(n, {n_var}), a row of numbers for each of one or more trials."
        )

    def _infill(self) -> Population:
        proposed = self._propose() if self._started else self._first_positions()
        X = np.clip(self._checked_trials(proposed), 0.0, 1.0)
        self._cut_short = len(X) > self.evaluations_left
        if self._cut_short:
            X = X[: max(1, int(self.evaluations_left))]
        points = self._from_cube(X)
        if self.problem.vtype in (int, bool):
            points = points.round().astype(self.problem.vtype)
        trials = new_population(points, self.n_gen)
        if self.repair is not None:
            trials = self.repair.do(self.problem, trials, random_state=self.random_state)
            X = self._to_cube(trials.get("X"))
        self._asked = X
        return trials

    def _advance(self, infills: Population = None, **kwargs: Any) -> bool:
        if infills is None or len(infills) != len(self._asked):
            raise InputError("tell() needs the points of the last ask(), in the same order.")
        trials = self._record(infills, self._asked)
        if self._cut_short:
            # The budget is gone, so no method needs to know how to select from part of a batch.
            last = (self.members + trials).best(len(self.members)) if self._started else trials
            self.pop = last.population
            return True
        if self._started:
            self._checked_select(trials)
            self.phase = self.phase + 1 if self.phase + 1 < self.phases else 0
        else:
            self.members = trials
            self._started = True
            self._start()
        self.pop = self.members.population
        return self.phase == 0 or self.evaluations_left == 0

    def _checked_select(self, trials: Members) -> None:
        name = type(self).__name__
        if (tolerance := tolerated_violation(self)) is not None:
            self.members = self.members._relaxed(tolerance)
            trials = trials._relaxed(tolerance)
        try:
            self._select(trials)
        except UnpairedTrials as error:
            raise InputError(
                f"{name} proposed {len(trials)} trial(s) for {len(self.members)} members; propose "
                "one for each, or write a _select that takes any number, such as "
                "self.members = (self.members + trials).best(self.pop_size)."
            ) from error
        if not isinstance(self.members, Members):
            raise InputError(
                f"{name}._select must leave Members in self.members, not "
                f"{type(self.members).__name__}; build them from self.members and the trials."
            )

    def _initialize_infill(self) -> Population:
        return self._infill()

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        self._advance(infills)

"""Feng and Shen's random search."""

import math
from typing import Any

import numpy as np
from pymoo.core.problem import Problem
from scipy.spatial.distance import cdist

from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.metaheuristic import MAX_POP_SIZE, Metaheuristic
from wflo_moo.algorithms.core.parameters import Count, Number
from wflo_moo.algorithms.core.traits import layout_encoding
from wflo_moo.farm.arrays import Floats, Ints

REPEAT_DRAWS = 20
# Draws at a time, and their reach as a share of the longest step.
ATTEMPTS = ((20, 1.0), (980, 1.0), (100, 0.1), (100, 0.01), (100, 1e-4))

Move = tuple[int, float, Floats]  # the turbine, its heading [rad] and where it lands [m]


class RandomSearch(Metaheuristic):
    """Move one random turbine to a random free spot, and after a success push it on the same way.

    Feng and Shen (2015), Renewable Energy 78:182. It needs a farm with free positions. A move that
    breaks the boundary or the spacing is drawn again, unevaluated, and with a shorter reach after
    1000 failures. The count and the turbines' sizes stay those of the start.

    Parameters
    ----------
    pop_size
        How many moves from the best layout a generation tries; the paper has one.
    max_step
        The longest move [m]; by default the site's diagonal.
    **options
        Those of `Metaheuristic`.
    """

    _needs = "coordinates"
    min_pop_size = 1
    pop_size = Count(1, MAX_POP_SIZE, tune=(1, 20))

    max_step = Number(0, 1e9, above=True, tune=(50, 5000), optional=True)

    def __init__(self, pop_size: int = 1, max_step: float | None = None, **options: Any) -> None:
        super().__init__(pop_size, **options)
        self.max_step = max_step

    def _setup(self, problem: Problem, **options: Any) -> None:
        super()._setup(problem, **options)
        self.site = layout_encoding(problem).site
        diagonal = math.dist(self.site.bounds[:2], self.site.bounds[2:])
        self.max_step = self.max_step or diagonal

    def _start(self) -> None:
        self.members = self.members.best()
        start = layout_encoding(self.problem).unpack(self._from_cube(self.members.X))
        self.slots = np.flatnonzero(start.on)
        self.last_success: Move | None = None

    def _propose(self) -> Floats:
        x = self._from_cube(self.members.X)
        columns = self.slots[:, None] + np.array([0, layout_encoding(self.problem).n_slots])
        points = x[0, columns]
        trials = x.repeat(self.pop_size, axis=0)
        self.moves = [self._repeat(points) or self._draw(points)]
        self.moves += [self._draw(points) for _ in trials[1:]]
        for trial, (turbine, _, spot) in zip(trials, self.moves, strict=True):
            trial[columns[turbine]] = spot
        return self._to_cube(trials)

    def _repeat(self, points: Floats) -> Move | None:
        if self.last_success is None:
            return None
        turbines, headings = (np.full(REPEAT_DRAWS, kept) for kept in self.last_success[:2])
        return self._first_allowed(points, turbines, headings, self.max_step)

    def _draw(self, points: Floats) -> Move:
        rng = self.random_state
        for n, share in ATTEMPTS:
            turbines = rng.integers(len(points), size=n)
            headings = rng.uniform(0, 2 * np.pi, n)
            if move := self._first_allowed(points, turbines, headings, share * self.max_step):
                return move
        return 0, 0.0, points[0]  # no turbine can move

    def _first_allowed(
        self, points: Floats, turbines: Ints, headings: Floats, reach: float
    ) -> Move | None:
        lengths = reach * self.random_state.random(len(turbines))
        spots = points[turbines] + (lengths * [np.cos(headings), np.sin(headings)]).T
        too_close = cdist(spots, points) < self.site.min_spacing
        too_close[np.arange(len(spots)), turbines] = False
        allowed = ~too_close.any(axis=1) & (self.site.depth(*spots.T) >= 0)
        first = allowed.argmax()
        return (turbines[first], headings[first], spots[first]) if allowed[first] else None

    def _select(self, trials: Members) -> None:
        winner = trials.order()[0]
        self.last_success = None
        if trials[winner].beats(self.members)[0]:
            self.members = trials[winner]
            self.last_success = self.moves[winner]

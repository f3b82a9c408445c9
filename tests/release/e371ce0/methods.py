"""Plug-ins whose runs are stored beside this file; an edit here changes their identity."""

import os

from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population

from wflo_moo.algorithms import Metaheuristic


class Blind(Algorithm):
    """Random sampling, which does not say whether it finds a front."""

    def _initialize_infill(self):
        return self._infill()

    def _infill(self):
        return Population.new(X=self.problem.encoding.sample(10, self.random_state))

    def _advance(self, infills=None, **kwargs):
        self.pop = Population.merge(self.opt, infills)


class Drift(Metaheuristic):
    """Fails after 30 evaluations while there is a file named `fail`."""

    def _propose(self):
        if self.evaluator.n_eval >= 30 and os.path.exists("fail"):
            raise RuntimeError("no licence")
        return self.members.X + 0.2 * self.random_state.standard_normal(self.members.X.shape)

"""Problems whose runs are stored in the folder `study`; an edit here changes their identity."""

from wflo_moo import get_problem
from wflo_moo.farm import Batch
from wflo_moo.objectives import Objective
from wflo_moo.problems import WeightedSum


class Yield(Objective):
    name = label = "yield"
    maximise = True

    def __call__(self, batch: Batch, power_kw):
        return 0.9 * power_kw


def weighted():
    return WeightedSum(get_problem("mosetti-a").multi_objective(), [1, 2], scale=[50, 30000])


def own_yield():
    return get_problem("mosetti-a").with_objectives(["cost", Yield()])

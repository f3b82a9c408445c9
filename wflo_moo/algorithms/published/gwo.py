"""The grey wolf optimiser, for one objective and for several."""

import numpy as np

from wflo_moo.algorithms.core.front_metaheuristic import FrontMembers, FrontMetaheuristic
from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.metaheuristic import Metaheuristic
from wflo_moo.farm.arrays import Floats


class GWO(Metaheuristic):
    """Each wolf moves to the mean of three points, one near each leader of the pack.

    Mirjalili, Mirjalili and Lewis (2014), Advances in Engineering Software 69:46. Equation numbers
    are the paper's, as the authors' code cites them. The leaders are the three best points seen, as
    in the paper; that code drops a beaten leader.

    Parameters
    ----------
    pop_size
        The number of wolves.
    **options
        Those of `Metaheuristic`.
    """

    min_pop_size = 3

    def _start(self) -> None:
        self.leaders = self.members.best(3)

    def _propose(self) -> Floats:
        return _hunt(self, self.leaders.X[:, None])

    def _select(self, trials: Members) -> None:
        self.members = trials
        self.leaders = (self.leaders + trials).best(3)


class MOGWO(FrontMetaheuristic):
    """`GWO` for several objectives, in which each wolf follows its own three leaders.

    Mirjalili, Saremi, Mirjalili and Coelho (2016), Expert Systems with Applications 47:106, read
    from a copy of the authors' code. That code draws distinct leaders and thins the archive by a
    grid of boxes; ours are the base's. It draws A once for all coordinates of two of the leaders.

    Parameters
    ----------
    pop_size
        The number of wolves.
    **options
        Those of `FrontMetaheuristic`.
    """

    def _propose(self) -> Floats:
        shape = self.members.X.shape
        return _hunt(self, self.leaders(3 * shape[0]).X.reshape(3, *shape))

    def _select(self, trials: Members) -> None:
        assert isinstance(trials, FrontMembers)
        self.members = trials


def _hunt(pack: Metaheuristic, leaders: Floats) -> Floats:
    """Where the wolves go, with three ``leaders`` (3, n or 1, n_var)."""
    X = pack.members.X
    u1, u2 = pack.random_state.random((2, 3, *X.shape))
    A = 2 * (1 - pack.spent) * (2 * u1 - 1)  # eq. 3.3
    C = 2 * u2  # eq. 3.4
    distances = np.abs(C * leaders - X)  # eq. 3.5
    return (leaders - A * distances).mean(axis=0)  # eqs. 3.6 and 3.7

"""A method for several objectives: wflo-moo pareto kunakote-2 -a algorithms/front_jaya.py:Jaya"""

from wflo_moo.algorithms import FrontMetaheuristic


class Jaya(FrontMetaheuristic):
    """Move towards a leader from the archive, and away from one of the worse members."""

    def _propose(self):
        X = self.members.X  # (pop_size, n_var), within [0, 1]
        leaders = self.leaders(len(X)).X
        worse_half = self.members.order()[len(X) // 2 :]
        worse = X[self.random_state.choice(worse_half, len(X))]
        r1, r2 = self.random_state.random((2, *X.shape))
        return X + r1 * (leaders - X) - r2 * (worse - X)

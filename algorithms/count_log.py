"""A callback: wflo-moo run kunakote-1 -a mfo --param callback=algorithms/count_log.py:CountLog"""

import sys

from pymoo.core.callback import Callback

from wflo_moo import get_algorithm


class CountLog(Callback):
    """Note the evaluations spent whenever the best layout's turbine count changes."""

    def __init__(self, echo=False):
        super().__init__()
        self.echo = echo
        self.changes = self.data["changes"] = []  # `data` is stored with the result

    def notify(self, algorithm):
        n_eval = algorithm.evaluator.n_eval
        count = len(algorithm.problem.decode(algorithm.opt[0].X))
        if not self.changes or count != self.changes[-1][1]:
            self.changes.append((n_eval, count))
            if self.echo:
                print(f"{count} turbines after {n_eval} evaluations", file=sys.stderr)


def logged(method="mfo", **options):
    """Any registered method, reporting as it goes."""
    return get_algorithm(method, callback=CountLog(echo=True), **options)

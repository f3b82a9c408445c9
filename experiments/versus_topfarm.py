"""TopFarm's optimisers beside ours on two plants, with every layout scored by one PyWake model.

It needs `pip install topfarm`, and an idle machine. Each search has one core. TopFarm starts from
the plant as published, and follows the gradients of a stand-in, as our search does: with the
thrust curve each of its steps takes many times as long, and Jensen's wake has no useful gradient.
"""

import time

import numba
import numpy as np
import pandas as pd
import peers
from reproduction import Reproduction
from scipy.spatial.distance import pdist
from threadpoolctl import threadpool_limits

from wflo_moo import get_problem, optimise
from wflo_moo.farm import Layout
from wflo_moo.wakes import Bastankhah, Flow

SAMPLES = 50  # winds in each step of stochastic gradient descent
SLSQP_SPEED = 9.0  # [m/s]; one speed below rated makes a step far quicker than all do


def quick_model(flow):
    """Bastankhah's wake with a constant thrust coefficient, which PyWake solves in one pass."""
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    (turbine,) = flow.turbines
    speeds = np.arange(0.0, 31.0)
    thrust = np.full_like(speeds, turbine.ct(np.array([SLSQP_SPEED]))[0])
    curves = PowerCtTabular(speeds, turbine.power(speeds), "kW", thrust, additional_models=[])
    model = peers.PyWakeTwin(Flow(turbine, flow.wind, Bastankhah()), all_to_all=True).model
    model.windTurbines = WindTurbine("quick", turbine.rotor_diameter, turbine.hub_height, curves)
    return model


class TopFarm:
    """A plant as TopFarm takes it."""

    def __init__(self, problem):
        from topfarm.constraint_components.boundary import XYBoundaryConstraint

        self.site = problem.site
        self.wind = problem.flow.wind
        self.n = len(problem.baseline)
        self.model = quick_model(problem.flow)
        corners = np.array(self.site.polygon.exterior.coords[:-1])
        is_convex = self.site.polygon.area > 0.9999 * self.site.polygon.convex_hull.area
        self.boundary = XYBoundaryConstraint(corners, "convex_hull" if is_convex else "polygon")

    def descended(self, start, steps, seed):
        """Stochastic gradient descent, on winds drawn anew for each step."""
        from topfarm.constraint_components import constraint_aggregation
        from topfarm.easy_drivers import EasySGDDriver

        rng = np.random.default_rng(seed)
        chances = self.wind.probability / self.wind.probability.sum()

        def gradient(x, y):
            rows, columns = np.divmod(
                rng.choice(chances.size, SAMPLES, p=chances.ravel()), chances.shape[1]
            )
            directions = self.wind.directions[rows] + rng.uniform(-0.5, 0.5, SAMPLES)
            wind = {"wd": directions % 360, "ws": self.wind.speeds[columns], "time": True}
            return 1e6 * self.model.aep_gradients(wrt_arg=["x", "y"], x=x, y=y, **wind)

        rules = constraint_aggregation.DistanceConstraintAggregation(
            self.boundary, self.n, self.site.min_spacing, self.model.windTurbines
        )
        driver = EasySGDDriver(steps, learning_rate=self.model.windTurbines.diameter() / 5)
        # The driver reads only gradients, so no time goes to the value.
        return self._solved(start, lambda x, y: 0.0, gradient, rules, driver, 1)

    def by_slsqp(self, start, steps):
        """SLSQP with automatic gradients, on every direction."""
        from topfarm.constraint_components.spacing import SpacingConstraint
        from topfarm.easy_drivers import EasyScipyOptimizeDriver

        wind = {"wd": self.wind.directions, "ws": [SLSQP_SPEED]}
        return self._solved(
            start,
            lambda x, y: self.model.aep(x, y, **wind),
            lambda x, y: self.model.aep_gradients(wrt_arg=["x", "y"], x=x, y=y, **wind),
            [self.boundary, SpacingConstraint(self.site.min_spacing)],
            EasyScipyOptimizeDriver(maxiter=steps, disp=False),
            1e-6,
        )

    def _solved(self, start, value, gradient, rules, driver, expected_cost):
        from topfarm import TopFarmProblem
        from topfarm.cost_models.cost_model_wrappers import CostModelComponent

        cost = CostModelComponent(["x", "y"], self.n, value, gradient, maximize=True)
        variables = {"x": start.x, "y": start.y}
        problem = TopFarmProblem(
            variables, cost, driver, rules, expected_cost=expected_cost, reports=False
        )
        state = problem.optimize()[1]
        return Layout(state["x"], state["y"])


def breach(site, layout):
    """How far [m] the worst turbine is outside the site or short of the spacing."""
    outside = -site.depth(layout.x, layout.y).min()
    return max(outside, site.min_spacing - pdist(layout.points).min(), 0.0)


def timed(search, *arguments):
    began = time.perf_counter()
    return search(*arguments), time.perf_counter() - began


def searches(script, problem):
    """The name, the layout and the seconds of each search."""
    yield "as published", problem.baseline, 0
    topfarm = TopFarm(problem)
    steps = script.slsqp_steps
    yield f"TopFarm, SLSQP, {steps} steps", *timed(topfarm.by_slsqp, problem.baseline, steps)
    for steps in script.sgd_steps:
        found = timed(topfarm.descended, problem.baseline, steps, script.seed)
        yield f"TopFarm, SGD, {steps} steps", *found
    for seconds in script.seconds:
        best = optimise(problem, time=seconds, seed=script.seed, progress=False)
        yield "wflo-moo", best.layout, best.seconds


def main(argv=None):
    plants = {
        "horns-rev-1": peers.horns_rev(Bastankhah(), margin=0),
        "iea740": get_problem("iea740"),
    }
    script = Reproduction(
        "topfarm",
        __doc__,
        argv,
        plants=(list(plants), ["horns-rev-1"], "which to optimise"),
        slsqp_steps=(100, 2, "of TopFarm's SLSQP"),
        sgd_steps=([2000, 6000], [10], "of TopFarm's stochastic gradient descent"),
        seconds=([3.0, 10.0], [0.2], "of our search"),
        seed=(101, 101, "the random seed"),
    )
    numba.set_num_threads(1)
    for name in script.plants:
        problem = plants[name]
        judge = peers.PyWakeTwin(problem.flow)
        with threadpool_limits(1):
            rows = [
                (search, round(seconds), judge.aep_mwh(layout) / 1e3, breach(problem.site, layout))
                for search, layout, seconds in searches(script, problem)
            ]
        table = pd.DataFrame(rows, columns=["search", "seconds", "AEP [GWh]", "breach [m]"])
        script.table(name, name, table.set_index("search").round(2))


if __name__ == "__main__":
    main()

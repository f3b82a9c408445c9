"""What a solution gives besides power: the speed anywhere, and each turbine's turbulence."""

import numpy as np

from wflo_moo.farm import Batch, Curve, Turbine, WindRose
from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.wind import WeibullSectors
from wflo_moo.wakes.solver import DownwindSolver, nonzero_span

WOHLER_EXPONENT = 10  # of glass-fibre blades, as is usual under IEC 61400-1

# A point is solved for as a tiny rotor without thrust. It has power at every speed, which is never
# used, so that the solver skips none.
_PROBE = Turbine(0.02, 1.0, Curve.cubic(1.0), Curve.cubic(0.0), "probe")
_PROBES_AT_ONCE = 2000


def _steady_wind(wind: WindRose, direction: float, speed: float) -> WindRose:
    """``wind`` at one direction [°] and speed [m/s], with the turbulence of the nearest bin."""
    turbulence = wind.turbulence
    if isinstance(turbulence, np.ndarray):
        row = np.abs((wind.directions - direction + 180) % 360 - 180).argmin()
        turbulence = turbulence[row, np.abs(wind.speeds - speed).argmin()]
    one = np.ones(1)
    sectors = WeibullSectors(one, one, one, edges=np.array([speed, speed]))
    return WindRose(
        one * direction, one * speed, one, wind.height, wind.shear, sectors, turbulence, wind.grid
    )


def speeds_at(
    solver: DownwindSolver, turbines: Batch, points: Floats, direction: float, speed: float
) -> Floats:
    """The speed [m/s] at ``points`` (3, n) [m], in wind of one direction [°] and speed [m/s]."""
    probe_kind = len(solver.turbines)
    wind = _steady_wind(solver.wind, direction, speed)
    solver = DownwindSolver([*solver.turbines, _PROBE], wind, solver.wake, solver.physics)
    speeds: list[Floats] = [np.empty(0)]
    for start in range(0, points.shape[1], _PROBES_AT_ONCE):
        x, y, height = points[:, None, start : start + _PROBES_AT_ONCE]
        diameter = np.full(x.shape, _PROBE.rotor_diameter)
        probes = Batch(np.full(x.shape, True), x, y, height, diameter, np.full(x.shape, probe_kind))
        (states,) = solver.states(turbines.joined(probes))
        speeds.append(states.speed[turbines.on.shape[1] :, 0, 0])
    return np.concatenate(speeds)


def power_and_turbulence(solver: DownwindSolver, turbines: Batch) -> tuple[Floats, Floats]:
    """Each turbine's mean power [kW] and effective intensity, for a batch of one.

    At each speed the intensity is the mean over directions in the power `WOHLER_EXPONENT`, which
    weighs them by fatigue (Frandsen, 2007). The result is its mean over the speeds at which the
    turbine runs.
    """
    spans = np.array([nonzero_span(turbine.power) for turbine in solver.turbines])
    cut_in, cut_out = spans[turbines.kind[0]].T[..., None, None]
    power = time = damage = np.zeros(())
    for states in solver.with_turbulence.states(turbines):
        runs = (cut_in <= states.free_speed) & (states.free_speed <= cut_out)
        power = power + states.power_kw
        weights = states.probability * runs
        time = time + weights.sum(axis=1)
        damage = damage + (weights * states.turbulence**WOHLER_EXPONENT).sum(axis=1)
    return power, effective_intensity(time, damage)


def effective_intensity(time: Floats, damage: Floats) -> Floats:
    """From each turbine's running time at each speed, and its sum of intensities in that power."""
    by_speed = (damage / np.maximum(time, 1e-300)) ** (1 / WOHLER_EXPONENT)
    return (time * by_speed).sum(axis=1) / np.maximum(time.sum(axis=1), 1e-300)

"""The solver for every wake model: turbines in downwind order, a vector of speeds at a time."""

import numpy as np

from wflo_moo._support.jit import helper, inline, kernel
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.wakes.kernels.curves import (
    POWER,
    THRUST,
    Curves,
    bucket_at,
    piece_from,
    value_on_piece,
)
from wflo_moo.wakes.kernels.parts.deficits import cone, fraction_lost, images, wake_behind
from wflo_moo.wakes.kernels.parts.physics import (
    LOCAL,
    TARGET,
    Physics,
    Terms,
    combined,
    waked_turbulence,
    with_wake,
)
from wflo_moo.wakes.kernels.parts.turbulence import (
    added_at,
    turbulence_adds,
    turbulence_cone,
    turbulence_terms,
)
from wflo_moo.wakes.kernels.rotors import Conditions, Rotor, Rotors, rotors_of
from wflo_moo.wakes.kernels.shapes import NoDeficit
from wflo_moo.wakes.kernels.sweep import (
    ADDED,
    BUCKET,
    CT,
    LOSSES,
    POWERS,
    SPEED,
    Inflow,
    SolvedDirection,
    line_up,
    new_sweep,
    next_shaded,
    row_of,
    shaded_bits,
    speeds_to_solve,
)
from wflo_moo.wakes.kernels.vectors import (
    WIDTH,
    Vector,
    absolute,
    anywhere,
    as_bits,
    load,
    maximum,
    store,
    summed,
)

Cast = tuple[Terms, Terms, Vector]  # a wake's deficit, added turbulence and reference speed

NO_SHAPE = NoDeficit()  # for `rotors_of`: the solver works out each wake at each speed itself


@inline
def _same_speeds(state: Floats, other: Floats) -> bool:
    equal = absolute(load(state, SPEED) - load(other, SPEED)) <= 0.0
    return as_bits(equal) == np.uint64((1 << WIDTH) - 1)


@inline
def _look_up(curves: Curves, linear: bool, kind: int, state: Floats, count: int) -> None:
    """Fill in the Ct and power at the first ``count`` speeds."""
    power = curves.cubics[kind, POWER]
    thrust = curves.cubics[kind, THRUST]
    store(state, BUCKET, bucket_at(curves, load(state, SPEED)))
    store(state, CT, 0.0)
    store(state, POWERS, 0.0)
    for v in range(count):
        speed = state[np.uint64(SPEED + v)]
        piece = piece_from(curves, state[np.uint64(BUCKET + v)], speed)
        state[np.uint64(POWERS + v)] = value_on_piece(power[piece], linear, speed)
        state[np.uint64(CT + v)] = value_on_piece(thrust[piece], linear, speed)


@inline
def _shade(
    physics: Physics,
    source: Rotor,
    target: Rotor,
    wake: Cast,
    gap: tuple[float, float],
    state: Floats,
) -> None:
    """Add a wake to the running totals of a target that is ``gap`` downwind and across."""
    downwind, across = gap
    deficit_terms, added_terms, reference_speed = wake
    offset_sq = across**2 + (target.height - source.height) ** 2
    per_diameter = 0.5 / source.radius
    place = downwind * per_diameter, offset_sq * per_diameter**2, target.radius * per_diameter
    added = added_at(physics.turbulence, added_terms, physics.deficit, deficit_terms, place)
    if anywhere(added > 0.0):
        store(state, ADDED, with_wake(physics.turbulence_superposition, load(state, ADDED), added))
    losses = load(state, LOSSES)
    for _ in range(images(physics.deficit)):
        lost = fraction_lost(physics.deficit, deficit_terms, downwind, offset_sq, target.radius)
        losses = with_wake(physics.superposition, losses, reference_speed * lost)
        offset_sq = across**2 + (target.height + source.height) ** 2
    store(state, LOSSES, losses)


@inline
def _cast_wake(
    physics: Physics, rotors: Rotors, sweep: SolvedDirection, rank: int, wake: Cast
) -> None:
    """Add one rotor's wake to the totals of those behind it."""
    source = rotors[sweep.order[rank]]
    start, spread = cone(physics.deficit, wake[0], sweep.largest_radius)
    added_start, added_spread = turbulence_cone(physics.turbulence)
    start = max(start, added_start * 2.0 * source.radius)
    spread = max(spread, added_spread)
    for first in range(rank + 1, len(rotors), WIDTH):
        bits = shaded_bits(sweep, rank, first, start, spread)
        while bits:
            other, bits = next_shaded(first, bits)
            target = rotors[np.uint64(sweep.order[other])]
            gap = sweep.along[other] - sweep.along[rank], sweep.across[other] - sweep.across[rank]
            _shade(physics, source, target, wake, gap, sweep.state[other])


@inline
def solve(
    physics: Physics,
    curves: Curves,
    inflow: Inflow,
    rotors: Rotors,
    d: int,
    speeds: tuple[int, int],
    sweep: SolvedDirection,
    power: Floats,
) -> None:
    """Solve a vector of the span of ``speeds``, adding mean power [kW] to each slot in ``power``.

    The rotors must be lined up for direction ``d``.
    """
    first, last = speeds
    count = min(last - first, WIDTH)
    for rank in range(len(rotors)):
        store(sweep.state[rank], LOSSES, 0.0)
        if turbulence_adds(physics.turbulence):
            store(sweep.state[rank], ADDED, 0.0)
    for rank in range(len(rotors)):
        rotor = rotors[sweep.order[rank]]
        totals = sweep.state[rank]
        state = sweep.state[min(rank, sweep.last_kept)]
        row = row_of(inflow, rotor)
        free = load(inflow.speeds, first) * (rotor.inflow * inflow.speed_up[row, d])
        loss = combined(physics.superposition, load(totals, LOSSES))
        if physics.reference_speed == TARGET:
            loss = loss * free
        speed = maximum(free - loss, 0.0)
        store(state, SPEED, speed)
        if (
            rank > 0
            and rotor.kind == rotors[sweep.order[0]].kind
            and _same_speeds(state, sweep.state[0])
        ):
            store(state, CT, load(sweep.state[0], CT))  # it is unwaked, as the first turbine is
            store(state, POWERS, load(sweep.state[0], POWERS))
        elif curves.linear:  # a constant argument, so that each loop is compiled without the test
            _look_up(curves, True, rotor.kind, state, count)
        else:
            _look_up(curves, False, rotor.kind, state, count)
        probability = load(inflow.probability[row, d], first)
        power[rotor.slot] += rotor.area * summed(probability * load(state, POWERS))

        ct = maximum(load(state, CT), 0.0)
        if not anywhere(ct > 0.0):
            continue
        ambient = load(inflow.turbulence[row, d], first)
        local = waked_turbulence(physics.turbulence_superposition, ambient, load(totals, ADDED))
        wake = wake_behind(physics.deficit, rotor, ct, local, ambient)
        added_terms = turbulence_terms(physics.turbulence, ct, ambient, free)
        reference = speed if physics.reference_speed == LOCAL else free
        if physics.reference_speed == TARGET:
            reference = 1.0
        _cast_wake(physics, rotors, sweep, rank, (wake, added_terms, reference))


@helper
def _record(
    physics: Physics,
    inflow: Inflow,
    rotors: Rotors,
    d: int,
    first: int,
    sweep: SolvedDirection,
    out: Floats,
) -> None:
    for rank in range(len(rotors)):
        rotor = rotors[sweep.order[rank]]
        state = sweep.state[rank]
        ambient = load(inflow.turbulence[row_of(inflow, rotor), d], first)
        local = waked_turbulence(physics.turbulence_superposition, ambient, load(state, ADDED))
        store(out[0, rotor.slot, d], first, load(state, SPEED))
        store(out[1, rotor.slot, d], first, local)


@kernel
def power(
    physics: Physics,
    conditions: Conditions,
    inflow: Inflow,
    arcs: Ints,
    batch: Batch,
    states: Floats,
) -> Floats:
    """Mean power [kW] in each slot of each layout, from the directions in ``arcs`` (n, 2).

    Each arc is solved afresh, so the result is the same whether they come together or apart.
    Unless it is empty, ``states`` (2, n_slots, n_directions, n_speeds) is given the speed [m/s]
    and the turbulence at each turbine of a batch of one, wherever they are solved for.
    """
    result = np.zeros(batch.on.shape)
    for row in range(len(result)):
        rotors = rotors_of(NO_SHAPE, conditions, batch, row)
        for start, stop in arcs:
            sweep = new_sweep(rotors, states.size > 0)
            from_arc = np.zeros(batch.on.shape[1])
            for d in range(start, stop):
                line_up(rotors, conditions.east[d], conditions.north[d], sweep)
                lowest, last = speeds_to_solve(inflow, rotors, d)
                for first in range(lowest, last, WIDTH):
                    speeds = first, last
                    solve(physics, conditions.curves, inflow, rotors, d, speeds, sweep, from_arc)
                    if states.size:
                        _record(physics, inflow, rotors, d, first, sweep, states)
            for slot in range(len(from_arc)):
                result[row, slot] += from_arc[slot]
    return result

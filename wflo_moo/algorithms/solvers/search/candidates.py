"""Layouts for local search to start from: lattices, and changes to a good layout.

Each function takes vectors ``X`` and gives one feasible vector for each.
"""

import numpy as np
from pymoo.core.population import Population

from wflo_moo.algorithms.genetic.operators import LayoutMutation
from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.problems.encodings.base import HasCells, HasFreePositions
from wflo_moo.problems.encodings.lattices import Genes, fit_lattices


def random_genes(search: Search, n: int, counts: Ints | None = None) -> Floats:
    """The genes (n, n_genes) of random lattices, with these turbine counts or any allowed ones."""
    genes = search.rng.random((n, len(Genes._fields)))
    named = Genes(*genes.T)
    least, most = search.encoding.count
    if counts is not None:
        named.n_turbines[:] = (counts - least + 0.5) / (most - least + 1)
    # Only cable, land, noise and the like can make it pay to leave part of the site empty.
    if all(objective.follows_power for objective in search.columns.objectives):
        named.shrink[:] = 0.0
    else:
        named.shrink[:] = np.maximum(named.shrink - tuning.UNSHRUNK_SHARE, 0) / (
            1 - tuning.UNSHRUNK_SHARE
        )
    return genes


def similar_genes(search: Search, genes: Floats, size: int) -> Floats:
    """``size`` variants of each row of ``genes``, all about equally far from it."""
    rng = search.rng
    spread = np.array(tuning.GENE_SPREAD)
    reach = (tuning.LEAST_GENE_STEP ** rng.random((len(genes), 1))).repeat(size, axis=0)
    parents = genes.repeat(size, axis=0)
    varied = parents + reach * spread * rng.standard_normal(parents.shape)
    named = Genes(*varied.T)
    named.shrink[Genes(*parents.T).shrink == 0] = 0.0
    for bounded in named.crowding, *named[5:]:  # the others are periodic
        bounded.clip(0, 1, out=bounded)
    return varied


def on_lattices(search: Search, X: Floats, genes: Floats) -> Floats:
    """The turbines of each vector on the lattice of its genes, in the count that those give."""
    encoding = search.encoding
    least, most = encoding.count
    counts = np.minimum(least + Genes(*genes.T).n_turbines * (most - least + 1), most).astype(int)
    batch = encoding.unpack(X)
    # Turbines that are on come first, and lend their sizes and types to any further ones.
    slots = np.arange(most) % np.maximum(batch.n_turbines, 1)[:, None]
    slots = np.take_along_axis(np.argsort(~batch.on, axis=1, kind="stable"), slots, axis=1)
    lent = Batch._make(np.take_along_axis(column, slots, axis=1) for column in batch)
    x, y, feasible = fit_lattices(encoding.site, counts, most, genes)
    X = encoding.pack(lent._replace(on=np.arange(most) < counts[:, None], x=x, y=y))
    if feasible.any():
        # Mending the others would cost far more than scoring them, so they repeat a neighbour.
        rows = np.flatnonzero(feasible)
        nearest = rows[np.searchsorted(rows, np.arange(len(X))).clip(max=len(rows) - 1)]
        genes[:] = genes[nearest]
        return np.clip(X[nearest], encoding.xl, encoding.xu)
    genes[:] = genes[0]
    return encoding.repair(X[:1]).repeat(len(X), axis=0)


def of_one_kind(search: Search, n: int) -> Floats:
    """Vectors whose turbines are alike, each of a random size and type; positions are arbitrary."""
    encoding = search.encoding
    drawn = search.rng.uniform(encoding.xl, encoding.xu, (n, len(encoding.xl)))
    batch = encoding.unpack(drawn).copy()
    for column in batch[3:]:
        column[:] = column[:, :1]
    return encoding.pack(batch)


def relocated(search: Search, X: Floats, size: int) -> Floats:
    """``size`` places for one turbine of each vector: anywhere, on the edge, or beside another."""
    rng = search.rng
    encoding = search.encoding
    assert isinstance(encoding, HasFreePositions)
    batch = encoding.unpack(X)
    if all(objective.follows_power for objective in search.columns.objectives):
        beside = np.zeros(len(X), dtype=bool)
    else:
        beside = rng.random(len(X)) < tuning.BESIDE_SHARE
    chosen = _turbine_to_relocate(search, batch).repeat(size)
    batch = batch.take(np.arange(len(X)).repeat(size))
    rows = np.arange(len(batch.on))
    scatter = _pitch(search, batch) * rng.standard_normal((2, len(rows)))
    x, y = encoding.random_points(len(rows), rng) + scatter
    host = rows, any_turbine(search, batch)
    gap = encoding.site.min_spacing * 4 ** rng.random(len(rows)) ** 2
    step = gap * np.exp(2j * np.pi * rng.random(len(rows)))
    moved = rows, np.where(beside.repeat(size), any_turbine(search, batch), chosen)
    batch.x[moved] = np.where(beside.repeat(size), batch.x[host] + step.real, x)
    batch.y[moved] = np.where(beside.repeat(size), batch.y[host] + step.imag, y)
    return encoding.repair(encoding.pack(batch))


def shaken(search: Search, X: Floats) -> Floats:
    """The turbines about a random one, each moved a good part of the way to its neighbours."""
    rng = search.rng
    batch = search.encoding.unpack(X).copy()
    near = _neighbourhood(search, batch)
    reach = near * (_pitch(search, batch) * rng.uniform(*tuning.SHAKE, len(X)))[:, None]
    for axis in batch.x, batch.y:
        axis += reach * rng.standard_normal(axis.shape)
    return search.encoding.repair(search.encoding.pack(batch))


def recounted(search: Search, X: Floats, steps: Ints) -> Floats:
    """Each vector with as many turbines more or fewer as its step says and the count allows."""
    encoding = search.encoding
    batch = encoding.unpack(X).copy()
    wanted = np.clip(batch.n_turbines + steps, *encoding.count)
    if (wanted == batch.n_turbines).all():
        return X
    while (steps := wanted - batch.on.sum(axis=1)).any():
        chosen = any_turbine(search, batch)
        _add_like(search, batch, np.flatnonzero(steps > 0), chosen)
        batch.on[steps < 0, chosen[steps < 0]] = False
    return encoding.repair(encoding.pack(batch))


def count_steps(search: Search, signs: Ints, spent: float) -> Ints:
    """Steps in the count with these signs; early on some are long, to cross its range soon."""
    longest = tuning.LONGEST_COUNT_STEP * np.ptp(search.encoding.count) * (1 - spent) ** 2
    return signs * (1 + longest * search.rng.random(len(signs)) ** 2).astype(int)


def _add_like(search: Search, batch: Batch, rows: Ints, models: Ints) -> None:
    """Give these rows a turbine like that in their slot of ``models``, at an open spot."""
    encoding = search.encoding
    on = batch.on[rows]
    free = rows, (search.rng.random(on.shape) + (encoding.usable & ~on)).argmax(axis=1)
    for column in batch[3:]:
        column[free] = column[rows, models[rows]]
    if isinstance(encoding, HasFreePositions) and len(rows):
        spots = encoding.random_points(tuning.SPOTS * len(rows), search.rng)
        x, y = spots.reshape(2, len(rows), -1, 1)
        gaps = np.hypot(x - batch.x[rows, None], y - batch.y[rows, None])
        widest = np.where(on[:, None], gaps, np.inf).min(axis=2).argmax(axis=1)
        spot = np.arange(len(rows)), widest, 0
        batch.x[free], batch.y[free] = x[spot], y[spot]
    batch.on[free] = True


def mutated(search: Search, X: Floats) -> Floats:
    """A small change of any sort, for any encoding: to positions, the count, sizes or types."""
    rng = search.rng
    encoding = search.encoding
    if isinstance(encoding, HasFreePositions | HasCells):
        return LayoutMutation().do(search.problem, Population.new(X=X), random_state=rng).get("X")
    changes = rng.random(X.shape) < np.maximum(rng.random((len(X), 1)) ** 2, 2 / X.shape[1])
    reach = (encoding.xu - encoding.xl) * 0.5 * 1e-3 ** rng.random((len(X), 1))
    moved = X + changes * reach * rng.standard_normal(X.shape)
    return encoding.repair(np.clip(moved, encoding.xl, encoding.xu))


def _pitch(search: Search, batch: Batch) -> Floats:
    """The usual distance [m] between neighbours in each layout."""
    width, height = (np.std(axis, axis=1, where=batch.on) for axis in (batch.x, batch.y))
    pitch = np.sqrt(6 * (width**2 + height**2) / batch.n_turbines)
    widest = np.sqrt(search.encoding.site.polygon.area / batch.n_turbines)
    return np.maximum(np.minimum(pitch, widest), search.encoding.site.min_spacing)


def _neighbourhood(search: Search, batch: Batch) -> Bools:
    """Some of the turbines nearest a random one: mostly a few, at times all."""
    centre = np.arange(len(batch.on))[:, None], any_turbine(search, batch)[:, None]
    distance = np.hypot(batch.x - batch.x[centre], batch.y - batch.y[centre])
    ranks = np.where(batch.on, distance, np.inf).argsort(axis=1, kind="stable").argsort(axis=1)
    return ranks < (search.rng.random(len(batch.on)) ** 2 * batch.n_turbines)[:, None]


def any_turbine(search: Search, batch: Batch) -> Ints:
    return (search.rng.random(batch.on.shape) + batch.on).argmax(axis=1)


def _turbine_to_relocate(search: Search, batch: Batch) -> Ints:
    """Any; but where no shortcut improves a trial, likely one of those that make least."""
    found = search.shortcuts
    if found.rough or search.table_moves or search.budget.left < 2 * len(batch.on):
        return any_turbine(search, batch)
    power = (found.screen or found.true).solve(batch).turbine_power_kw[:, : batch.on.shape[1]]
    blur = tuning.WEAKNESS_BLUR * np.std(power, axis=1, where=batch.on, keepdims=True) + 1e-9
    blurred = power + blur * search.rng.standard_normal(power.shape)
    return np.where(batch.on, blurred, np.inf).argmin(axis=1)

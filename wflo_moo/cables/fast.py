"""The router that scores every layout of a search: straight links, no crossings, no randomness.

It cuts the farm into wedges around the substations, gives each wedge its shortest tree, and then
hands turbines between neighbouring trees for as long as that saves cable.
"""

from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import kernel
from wflo_moo.cables.kernels.exchange import improved
from wflo_moo.cables.kernels.sweep import wedges
from wflo_moo.cables.kernels.trees import nodes_of
from wflo_moo.cables.system import CableSystem
from wflo_moo.farm.arrays import Bools, Floats, Ints


class Links(NamedTuple):
    """The links of a batch of layouts, one for each turbine, as flat arrays.

    A link begins at the turbine in ``slots`` of the layout in ``rows``. It ends at the slot in
    ``parents``, or at a substation where that is negative, and carries ``loads`` turbines.
    ``steps`` (2, n_links) [m] lead from its end to its turbine.
    """

    rows: Ints
    slots: Ints
    parents: Ints
    loads: Ints
    steps: Floats
    shape: tuple[int, ...]

    @property
    def lengths(self) -> Floats:
        """Each link's length [m]."""
        return np.sqrt((self.steps**2).sum(axis=0))

    def total(self, per_metre: Floats) -> Floats:
        """Each layout's sum of length times weight, where ``per_metre`` goes by a link's load."""
        weighted = per_metre[self.loads] * self.lengths
        return np.bincount(self.rows, weighted, self.shape[0]).astype(float)

    def gradient(self, per_metre: Floats) -> Floats:
        """The derivatives (n_layouts, 2, n_slots) of `total` by x and y, if the links stay."""
        slopes = (self.steps * per_metre[self.loads] / np.maximum(self.lengths, 1e-9)).T
        gradient = np.zeros((self.shape[0], 2, self.shape[1]))
        gradient[self.rows, :, self.slots] = slopes
        inner = self.parents >= 0
        far_ends = self.rows[inner], self.parents[inner]
        for axis in 0, 1:
            np.subtract.at(gradient[:, axis], far_ends, slopes[inner, axis])
        return gradient


def fast_links(system: CableSystem, on: Bools, x: Floats, y: Floats) -> Links:
    """Route each layout of a batch. The order of a layout's turbines has no effect on its links."""
    rows, slots = np.nonzero(on)
    order = np.lexsort((y[on], x[on], rows))
    slots = slots[order]
    nodes = np.hstack([[x[rows, slots], y[rows, slots]], system.substations[::-1].T])
    ends = np.cumsum(on.sum(axis=1))
    parents, loads = _route(nodes[0].copy(), nodes[1].copy(), ends, system.capacity)
    parent_slots = np.where(parents < 0, parents, slots[np.maximum(parents, 0)])
    steps = nodes[:, : len(slots)] - nodes[:, parents]
    return Links(rows, slots, parent_slots, loads, steps, on.shape)


@kernel
def _route(x: Floats, y: Floats, ends: Ints, capacity: int) -> tuple[Ints, Ints]:
    """Parents and loads. ``x`` and ``y`` hold each layout up to its end, then the substations."""
    n_links = ends[-1] if len(ends) else 0
    parents = np.empty(n_links, np.int64)
    loads = np.zeros(n_links, np.int64)
    first = 0
    for end in ends:
        n = end - first
        own_x = np.empty(n + len(x) - n_links)
        own_y = np.empty(len(own_x))
        for k in range(n - len(own_x), n):
            own_x[k] = x[k if k < 0 else first + k]
            own_y[k] = y[k if k < 0 else first + k]
        nodes = nodes_of(own_x, own_y, n)
        group = wedges(nodes, capacity) if n > capacity else np.zeros(n, np.int64)
        own_parents = improved(nodes, group, min(capacity, n))
        for i in range(n):
            parents[first + i] = own_parents[i] + (first if own_parents[i] >= 0 else 0)
            carrier = i
            while carrier >= 0:
                loads[first + carrier] += 1
                carrier = own_parents[carrier]
        first = end
    return parents, loads

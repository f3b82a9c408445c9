"""What an encoding allows a turbine to do, in the form that compiled moves take."""

from typing import NamedTuple

import numpy as np

from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.farm.geometry import Outline
from wflo_moo.problems.encodings.base import Encoding, HasCells
from wflo_moo.problems.encodings.choices import Levels, Range


class Sizes(NamedTuple):
    """The ``values`` [m] that a size may take, or two ends if it is a ``range``; none if fixed."""

    values: Floats
    range: bool


class Rules(NamedTuple):
    """An encoding as kernels take it."""

    outline: Outline
    bounds: tuple[float, float, float, float]
    spacing: float  # 0 if no two slots can conflict
    on_cells: bool
    usable: Ints
    heights: Sizes
    diameters: Sizes
    type_sizes: Floats  # (n_types, 2): hub height and rotor diameter
    count_share: float  # of moves that add or remove a turbine, where the count may vary
    restyle_share: float  # of the others that change a height, size or type
    jump_share: float = 0.3  # of those that go anywhere, and not a short step
    reach: float = 2.0  # the width of the box of short steps, in spacings
    least_step: float = 0.003  # of that width; each order of magnitude is as likely
    n_bystanders: int = 0  # the first turbines are another farm's, which needs no spacing


def rules_of(encoding: Encoding, count_share: float = 0.2) -> Rules:
    """The rules of an encoding with cells or free positions, its count apart."""
    site = encoding.site
    is_spaced = isinstance(encoding, HasCells) and len(encoding.conflicts.others) == 0
    return Rules(
        outline=site.outline,
        bounds=site.bounds,
        spacing=0.0 if is_spaced else site.min_spacing,
        on_cells=isinstance(encoding, HasCells),
        usable=np.flatnonzero(encoding.usable),
        heights=_sizes(encoding.choices.hub_height),
        diameters=_sizes(encoding.choices.rotor_diameter),
        type_sizes=np.array([(each.hub_height, each.rotor_diameter) for each in encoding.turbines]),
        count_share=count_share,
        restyle_share=0.5 if encoding.varying else 0.0,
    )


def _sizes(choice: Range | Levels | None) -> Sizes:
    if isinstance(choice, Range):
        return Sizes(np.array(choice.bounds), True)
    return Sizes(np.array(choice.values if choice else (), dtype=float), False)

"""The key ``noise``."""

from collections.abc import Sequence

import numpy as np

from wflo_moo.errors import InputError
from wflo_moo.farm import Site, Turbine
from wflo_moo.io import read_points
from wflo_moo.io.geo.drawing import Drawing, through
from wflo_moo.io.geo.sites import ShapeSource
from wflo_moo.objectives import Noise
from wflo_moo.problems.file.keys import Keys
from wflo_moo.problems.file.section import (
    Number,
    Numbers,
    Section,
    Shape,
)


class NoiseSection(Section):
    """The arguments of `Noise`, and the highest level allowed [dB(A)]."""

    receptors: Shape
    sound_power: Numbers
    absorption: Number = 0.005
    receptor_height: Number = 1.5
    limit: Number | None = None


def build_noise(entry: NoiseSection, keys: Keys, site: Site, turbines: Sequence[Turbine]) -> Noise:
    """The noise at the receptors."""
    if entry.receptors.centre:
        raise InputError("The receptors are a file or a list of points, not a circle.")
    points = Drawing([through(np.array([p])) for p in entry.receptors.points or ()], [])
    source = ShapeSource(f"{keys.path}, key `noise.receptors`", drawing=points)
    file = entry.receptors.file
    receptors = read_points(keys.locate(file) if file else source, site.crs)
    arguments = entry.model_dump(exclude={"receptors", "limit"})
    return Noise(receptors, **arguments).for_turbines(turbines)

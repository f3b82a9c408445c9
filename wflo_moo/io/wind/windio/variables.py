"""The variables of a windIO wind resource, arranged by their named dimensions."""

import numpy as np

from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.yaml_file import IncludedData
from wflo_moo.io.wind import grids
from wflo_moo.io.wind.keys import WindKeys
from wflo_moo.io.wind.windio.netcdf import read_netcdf

ACROSS_THE_SITE = ("x", "y", "wind_turbine")

_COORDINATES = ("time", "height", "wind_direction", "wind_speed", *ACROSS_THE_SITE)


def find_resource(document: Field) -> Field:
    """The mapping of wind variables, however deep in the document it lies."""
    for key in ("site", "energy_resource", "wind_resource"):
        document = document.inside(key)
    if isinstance(document.value, IncludedData):
        return Field(read_netcdf(document.value.path), document.key)
    return document


def varies(field: Field, dimension: str) -> InputError:
    """The error for wind that varies across the site in a form that cannot be used."""
    return InputError(
        f"`{field.key or 'the resource'}` depends on `{dimension}`, and wind that varies across "
        "the site is read only as Weibull sectors on a grid of `x` and `y`; give that, or the "
        "wind of one point."
    )


class Variables:
    """A resource's variables. Along dimensions that are not asked for, they must be constant.

    The exception is the height, which ``keys`` can choose; `level` then holds the choice [m].
    """

    def __init__(self, field: Field, keys: WindKeys) -> None:
        self.field = field
        self.keys = keys
        self.level: float | None = None
        if self.length("height") == 1:
            self.level = float(self.coordinate("height")[0])

    def __contains__(self, name: str) -> bool:
        return name in self.field

    def length(self, dimension: str) -> int:
        """How many values a coordinate has; 0 if it is missing."""
        values = self.field.get(dimension).inside("data").value
        return len(values) if isinstance(values, list) else int(values is not None)

    def coordinate(self, name: str) -> Floats:
        """The numbers along a dimension."""
        return self.field[name].inside("data").numbers()

    def dims(self, name: str) -> list[str]:
        """The dimensions that a variable names."""
        return [entry.text() for entry in self.field.get(name, "dims").entries()]

    def along(
        self, name: str, *wanted: str, needed: tuple[str, ...] = (), gaps: bool = False
    ) -> Floats:
        """A variable with the axes ``wanted``, repeated along those that are not ``needed``."""
        field = self.field[name]
        values = field.inside("data").numbers(ndim=None, gaps=gaps)
        dims = self._named_dims(name, values.shape, wanted)
        for dim in [dim for dim in dims if dim not in wanted]:
            values = self._reduce(field, dim, np.moveaxis(values, dims.index(dim), 0))
            dims.remove(dim)
        sizes = [self.length(dim) for dim in wanted]
        for dim, size in zip(wanted, sizes, strict=True):
            if dim not in dims:
                if dim in needed and size > 1:
                    raise InputError(f"`{field.key}` must have `{dim}` among its dims.")
                grids.check_size(values.size * size)
                values = np.repeat(values[..., None], size, axis=-1)
                dims.append(dim)
        values = values.transpose([dims.index(dim) for dim in wanted])
        if list(values.shape) != sizes or not values.size:
            raise InputError(
                f"`{field.key}` has shape {list(values.shape)}, but {' and '.join(wanted)} "
                f"call for {sizes}."
            )
        return values

    def _named_dims(self, name: str, shape: tuple[int, ...], wanted: tuple[str, ...]) -> list[str]:
        field = self.field[name]
        if "dims" not in field and len(shape) <= len(wanted):
            return list(wanted[: len(shape)])
        dims = [entry.text() for entry in field["dims"].entries()]
        if dims == list(map(str, shape)):  # lengths in place of names
            unused = list(_COORDINATES)
            for axis, size in enumerate(shape):
                dims[axis] = next((dim for dim in unused if self.length(dim) == size), "?")
                unused = [dim for dim in unused if dim != dims[axis]]
        if len(set(dims)) != len(dims) or len(dims) != len(shape):
            raise InputError(f"`{field.key}` has {len(shape)} dimensions, but its dims are {dims}.")
        return dims

    def _reduce(self, field: Field, dim: str, values: Floats) -> Floats:
        if len(values) and (values == values[0]).all():
            return values[0]
        if dim in ACROSS_THE_SITE:
            raise varies(field, dim)
        if dim != "height" or self.length(dim) != len(values) or not len(values):
            raise InputError(f"`{field.key}` depends on `{dim}`, which is not modelled.")
        heights = self.coordinate(dim).tolist()
        self.level = self.keys.level(heights)
        return values[heights.index(self.level)]

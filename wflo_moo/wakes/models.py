"""What a wake model is, and those whose wakes depend on Ct alone."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from numba.core.errors import NumbaError

from wflo_moo._support.plain import jsonable
from wflo_moo.errors import InputError, check_choice, check_number
from wflo_moo.wakes.kernels import shapes
from wflo_moo.wakes.kernels.parts.deficits import ShapeDeficit
from wflo_moo.wakes.kernels.parts.physics import Physics
from wflo_moo.wakes.kernels.parts.turbulence import NoTurbulence
from wflo_moo.wakes.kernels.shapes import Gaussian, NoDeficit, Shape, TopHat, TopHatByArea

IEA37_EXPANSION = 0.0324555


class WakeModel(ABC):
    """How much one turbine slows the wind at another. A `Flow` applies it to a farm.

    Attributes
    ----------
    superposition
        How the model's wakes add up, unless the `Flow` says otherwise.
    """

    superposition: str = "squared"

    @property
    @abstractmethod
    def shape(self) -> Shape | None:
        """The wake as the quickest kernels take it, if it depends on Ct alone."""

    @property
    def physics(self) -> Physics:
        """The model as the downwind solver takes it."""
        shape = self.shape
        if isinstance(shape, Gaussian):  # the tail beyond moves a farm's energy by about 1e-10
            shape = shape._replace(sigmas=6.0)
        return Physics(ShapeDeficit(shape), NoTurbulence())

    @property
    def growth(self) -> tuple[float, float]:
        """The shape's expansion, and the roughness length [m] to derive it from instead, or 0."""
        return 0.0, 0.0

    @property
    def smooth(self) -> bool:
        """Whether the model has a gradient that can guide a search."""
        return self.shape is not None and not isinstance(self.shape, TopHat | NoDeficit)

    @property
    def needs_turbulence(self) -> bool:
        """Whether the wind must give the ambient turbulence."""
        return False

    def resembling(self, ct: float, turbulence: float) -> "WakeModel":
        """A model with a `shape` that is like this one at this Ct and ambient turbulence."""
        return self


@dataclass(frozen=True)
class Jensen(WakeModel):
    """The top-hat wake of Jensen (1983) and Katic et al. (1986).

    Parameters
    ----------
    expansion
        Growth of the wake's radius per metre; by default 0.5 / ln(hub height / roughness).
    roughness
        The surface's roughness length [m].
    start
        The wake starts as wide as the ``rotor``, or as the stream tube behind it, ``expanded``.
    shading
        A rotor takes the full deficit if its ``hub`` is in the wake or if they ``touch``, or
        else a part of it, by covered ``area``.
    """

    expansion: float | None = None
    roughness: float = 0.3
    start: str = "rotor"
    shading: str = "area"

    def __post_init__(self) -> None:
        if self.expansion is not None:
            check_number("expansion", self.expansion, 0, 1)
        check_number("roughness", self.roughness, 0, 5, above=True)
        check_choice("wake start", self.start, ("rotor", "expanded"))
        check_choice("shading", self.shading, ("hub", "touch", "area"))

    @property
    def growth(self) -> tuple[float, float]:
        if self.expansion is None:
            return 0.0, float(self.roughness)
        return float(self.expansion), 0.0

    @property
    def shape(self) -> Shape:
        if self.shading == "area":
            return TopHatByArea(separable=self.start == "rotor")
        return TopHat(separable=self.start == "rotor", margin=float(self.shading == "touch"))


@dataclass(frozen=True)
class Bastankhah(WakeModel):
    """The Gaussian wake of Bastankhah & Porté-Agel (2014), read at the hub.

    Parameters
    ----------
    expansion
        Growth of the bell's width σ per metre downwind.
    ceps
        σ starts at ``ceps`` √β rotor diameters, where β grows with Ct.
    """

    expansion: float = IEA37_EXPANSION
    ceps: float = 0.2

    def __post_init__(self) -> None:
        check_number("expansion", self.expansion, 0, 1)
        check_number("ceps", self.ceps, 0, 1, above=True)

    @property
    def growth(self) -> tuple[float, float]:
        return float(self.expansion), 0.0

    @property
    def shape(self) -> Shape:
        return Gaussian(False, float(self.ceps))


@dataclass(frozen=True)
class IEA37Gaussian(WakeModel):
    """The simplified Gaussian wake of IEA Wind Task 37, whose σ starts at D / √8.

    Parameters
    ----------
    expansion
        Growth of the bell's width σ per metre downwind.
    """

    expansion: float = IEA37_EXPANSION

    def __post_init__(self) -> None:
        check_number("expansion", self.expansion, 0, 1)

    @property
    def growth(self) -> tuple[float, float]:
        return float(self.expansion), 0.0

    @property
    def shape(self) -> Shape:
        return Gaussian(False, 0.0)


@dataclass(frozen=True)
class NoWake(WakeModel):
    """Every turbine stands in undisturbed wind."""

    @property
    def shape(self) -> Shape:
        return NoDeficit()


@dataclass(frozen=True)
class CustomWake(WakeModel):
    """A wake formula of your own.

    Parameters
    ----------
    function
        ``function(downwind, offset, ct, diameter)`` gives the fraction of speed lost at a hub.
        ``downwind`` and ``offset`` place the hub behind and beside the wake's source [m]; ``ct``
        and ``diameter`` [m] are the source's. numba compiles it, so keep to ``math`` and NumPy.
    """

    function: Callable[[float, float, float, float], float]

    def __post_init__(self) -> None:
        try:
            shapes.deficit(self.shape, (0.8, 100.0, 0.0), 500.0, 0.0, 50.0)
        except (NumbaError, TypeError, ValueError) as error:
            name = jsonable(self.function)
            raise InputError(
                f"The wake function {name!r} must take (downwind, offset, ct, diameter), return a "
                "number and use only what numba compiles."
            ) from error

    @property
    def shape(self) -> Shape:
        return shapes.custom_shape(self.function)

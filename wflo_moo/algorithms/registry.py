"""Every algorithm by name, with what it can solve. Importing this loads no numerical package."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from wflo_moo.algorithms.hooks import is_named, with_hooks
from wflo_moo.errors import InputError, check_choice

if TYPE_CHECKING:
    from pymoo.core.algorithm import Algorithm
    from pymoo.core.problem import Problem

    from wflo_moo.algorithms.core.traits import Needs


@dataclass(frozen=True)
class Entry:
    """Where an algorithm's class is, and which problems it takes, as the class itself declares.

    Attributes
    ----------
    target
        The class, as ``module.Class`` within this package.
    summary
        A line for ``wflo-moo list``.
    needs
        "bounds" for any bounded pymoo problem, "binary" for one with bits, "farm" for a wind farm,
        and "coordinates" for a farm with free positions. An algorithm that needs "nothing"
        passes the problem on to another, which may refuse it.
    multi_objective
        Whether it finds a front of two or more objectives, and not one best point.
    fixed
        The parameters that the name settles.
    """

    target: str
    summary: str
    needs: "Needs" = "bounds"
    multi_objective: bool = False
    fixed: Mapping[str, object] = field(default_factory=dict)

    def load(self) -> type:
        """Import the class."""
        return pkgutil.resolve_name(f"{__package__}.{self.target}")

    def supports(self, problem: "Problem") -> bool:
        """Whether the algorithm takes this problem."""
        return self.refusal(problem) is None

    def refusal(self, problem: "Problem") -> str | None:
        """Why the algorithm does not take this problem and what does, worded to follow its name."""
        from wflo_moo.algorithms.core.traits import refusal

        return refusal(problem, self.needs, self.multi_objective)


ALGORITHMS: dict[str, Entry] = {
    "auto": Entry("solvers.auto.Auto", "Picks a solver from the problem's structure", "nothing"),
    "anneal": Entry("solvers.anneal.Anneal", "Simulated annealing on single-turbine moves", "farm"),
    "lattice": Entry(
        "solvers.lattice.Lattice", "Fitted lattices, polished by gradients", "coordinates"
    ),
    "memetic": Entry("solvers.memetic.Memetic", "NSGA-II with local turbine moves", "farm", True),
    "nsga2": Entry("genetic.nsga2.NSGA2", "NSGA-II with layout operators", multi_objective=True),
    "smsemoa": Entry(
        "genetic.nsga2.SMSEMOA", "SMS-EMOA with layout operators", multi_objective=True
    ),
    "spea2": Entry("genetic.nsga2.SPEA2", "SPEA2 with layout operators", multi_objective=True),
    "ga": Entry("genetic.ga.GA", "Genetic algorithm"),
    "abc": Entry("published.bee_colony.ABC", "Artificial bee colony"),
    "acor": Entry("published.acor.ACOR", "Ant colony for continuous domains"),
    "de": Entry("published.de.DE", "Differential evolution, DE/best/2/bin"),
    "pso": Entry("published.pso.PSO", "Particle swarm"),
    "tlbo": Entry("published.tlbo.TLBO", "Teaching-learning-based optimisation"),
    "cmaes": Entry("published.cmaes.CMAES", "Evolution strategy with covariance matrix adaptation"),
    "mfo": Entry("published.mfo.MFO", "Moth-flame optimisation"),
    "sca": Entry("published.sca.SCA", "Sine cosine algorithm"),
    "woa": Entry("published.woa.WOA", "Whale optimisation"),
    "crow": Entry("published.crow.CrowSearch", "Crow search"),
    "salp": Entry("published.salp.SalpSwarm", "Salp swarm"),
    "goa": Entry("published.goa.GOA", "Grasshopper optimisation"),
    "bbo": Entry("published.bbo.BBO", "Biogeography-based optimisation"),
    "bbbo": Entry("published.bbo.BlendedBBO", "BBO with blended migration"),
    "fdbbo": Entry("published.bbo.FDBBO", "Fitness-difference BBO"),
    "ecpo1": Entry(
        "published.ecpo.ECPO", "Electric charged particles, strategy 1", fixed={"strategy": 1}
    ),
    "ecpo2": Entry(
        "published.ecpo.ECPO", "Electric charged particles, strategy 2", fixed={"strategy": 2}
    ),
    "ecpo3": Entry(
        "published.ecpo.ECPO", "Electric charged particles, strategy 3", fixed={"strategy": 3}
    ),
    "bpso": Entry("published.bpso.BinaryPSO", "Binary particle swarm", "binary"),
    "firefly": Entry("published.firefly.Firefly", "Firefly algorithm"),
    "hma": Entry(
        "published.hma.HMA", "Differential evolution, then fireflies per turbine", "coordinates"
    ),
    "gwo": Entry("published.gwo.GWO", "Grey wolf optimiser"),
    "sparrow": Entry("published.sparrow.SparrowSearch", "Sparrow search"),
    "cuckoo": Entry("published.cuckoo.CuckooSearch", "Cuckoo search"),
    "bat": Entry("published.bat.Bat", "Bat algorithm"),
    "dragonfly": Entry("published.dragonfly.Dragonfly", "Dragonfly algorithm"),
    "water-cycle": Entry("published.water_cycle.WaterCycle", "Water cycle algorithm"),
    "weed": Entry("published.weed.BinaryWeed", "Binary invasive weed optimisation", "binary"),
    "random-search": Entry(
        "published.random_search.RandomSearch",
        "Feng and Shen's random turbine moves",
        "coordinates",
    ),
    "lshade": Entry("published.lshade.LSHADE", "Adaptive differential evolution, L-SHADE"),
    "nsga3": Entry("genetic.directions.NSGA3", "NSGA-III with layout operators", "bounds", True),
    "moead": Entry("genetic.directions.MOEAD", "MOEA/D with layout operators", "bounds", True),
    "rvea": Entry("genetic.directions.RVEA", "RVEA with layout operators", "bounds", True),
    "agemoea": Entry("genetic.agemoea.AGEMOEA", "AGE-MOEA with layout operators", "bounds", True),
    "gde3": Entry("genetic.gde3.GDE3", "Generalised differential evolution", "bounds", True),
    "mopso": Entry("published.mopso.MOPSO", "Particle swarm with an archive", "bounds", True),
    "mogwo": Entry("published.gwo.MOGWO", "Grey wolves with an archive", "bounds", True),
    "momfo": Entry("published.mfo.MOMFO", "Moth-flame with an archive", "bounds", True),
    "sweep": Entry("scalarised.sweep.Sweep", "Runs of a single-objective method", "bounds", True),
}

AMBIGUOUS = {"csa": ("crow", "cuckoo"), "ssa": ("salp", "sparrow")}

# The twelve methods of Kunakote et al. (2022), each with the keywords that give the study's form.
KUNAKOTE_SETTINGS: dict[str, dict[str, Any]] = {
    "abc": {},
    "acor": {},
    "de": {},
    "pso": {"variant": "kunakote"},
    "tlbo": {"variant": "kunakote"},
    "cmaes": {},
    "mfo": {},
    "sca": {},
    "woa": {},
    "crow": {},
    "salp": {},
    "goa": {},
}


def get_algorithm(name: str, /, **parameters: Any) -> "Algorithm":
    """Make a pymoo algorithm, by its name or from a plug-in file.

    Parameters
    ----------
    name
        A key of `ALGORITHMS`, or ``file.py:Name`` for a class, or for a function that returns an
        algorithm.
    **parameters
        The method's own parameters, and pymoo's options, such as ``seed`` and ``callback``. An
        operator, a callback or a termination may be ``file.py:Name``, or a mapping with that as
        its ``name`` beside its own parameters.

    Examples
    --------
    >>> get_algorithm("de", F=0.7).F
    0.7
    """
    parameters = with_hooks(parameters)
    if isinstance(name, str) and is_named(name):
        from wflo_moo.io.plugin import load_object

        return from_factory(load_object(name), name, parameters)
    name = str(name).lower()
    if name in AMBIGUOUS:
        first, second = AMBIGUOUS[name]
        raise InputError(
            f"The papers use {name.upper()} for two methods; say {first!r} or {second!r}."
        )
    entry = ALGORITHMS[check_choice("algorithm", name, ALGORITHMS)]
    for key, value in entry.fixed.items():
        if parameters.get(key, value) != value:
            raise InputError(f"{name} always has {key}={value}; choose the variant by its name.")
    return _construct(entry.load(), {**parameters, **entry.fixed})


def from_factory(factory: object, reference: str, parameters: dict[str, Any]) -> "Algorithm":
    """The algorithm that a user's class or function makes; ``reference`` names it in errors."""
    from pymoo.core.algorithm import Algorithm

    from wflo_moo.algorithms.core.start import SAMPLINGS

    is_other_class = isinstance(factory, type) and not issubclass(factory, Algorithm)
    if callable(factory) and not is_other_class and not isinstance(factory, Algorithm):
        if isinstance(sampling := parameters.get("sampling"), str) and sampling in SAMPLINGS:
            parameters["sampling"] = SAMPLINGS[sampling]()
        algorithm = _construct(factory, parameters)
        if isinstance(algorithm, Algorithm):
            # Many of pymoo's constructors discard it.
            algorithm.termination = parameters.get("termination") or algorithm.termination
            return algorithm
    raise InputError(f"{reference} must be a pymoo Algorithm class or a function that returns one.")


def _construct(
    factory: Callable[..., "Algorithm"], parameters: Mapping[str, object]
) -> "Algorithm":
    from wflo_moo.algorithms.core.checks import check_parameters

    if isinstance(factory, type) and not getattr(factory, "passes_parameters_on", False):
        check_parameters(factory, parameters)
    try:
        inspect.signature(factory).bind(**parameters)
    except TypeError as error:
        raise InputError(f"Cannot create {factory.__name__}: {error}.") from error
    return factory(**parameters)

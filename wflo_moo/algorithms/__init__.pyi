from .core.front_metaheuristic import FrontMetaheuristic
from .core.layout_sampling import LayoutSampling
from .core.members import Members
from .core.metaheuristic import Metaheuristic
from .core.parameters import Count, Number, Option
from .genetic.agemoea import AGEMOEA
from .genetic.directions import MOEAD, NSGA3, RVEA
from .genetic.ga import GA
from .genetic.gde3 import GDE3
from .genetic.nsga2 import NSGA2, SMSEMOA, SPEA2
from .genetic.operators import LayoutCrossover, LayoutDuplicates, LayoutMutation
from .published.acor import ACOR
from .published.bat import Bat
from .published.bbo import BBO, FDBBO, BlendedBBO
from .published.bee_colony import ABC
from .published.bpso import BinaryPSO
from .published.cmaes import CMAES
from .published.crow import CrowSearch
from .published.cuckoo import CuckooSearch
from .published.de import DE
from .published.dragonfly import Dragonfly
from .published.ecpo import ECPO
from .published.firefly import Firefly
from .published.goa import GOA
from .published.gwo import GWO, MOGWO
from .published.hma import HMA
from .published.lshade import LSHADE
from .published.mfo import MFO, MOMFO
from .published.mopso import MOPSO
from .published.pso import PSO
from .published.random_search import RandomSearch
from .published.salp import SalpSwarm
from .published.sca import SCA
from .published.sparrow import SparrowSearch
from .published.tlbo import TLBO
from .published.water_cycle import WaterCycle
from .published.weed import BinaryWeed
from .published.woa import WOA
from .registry import ALGORITHMS, KUNAKOTE_SETTINGS, get_algorithm
from .scalarised.sweep import Sweep
from .solvers.anneal import Anneal
from .solvers.auto import Auto
from .solvers.lattice import Lattice
from .solvers.memetic import Memetic

__all__ = [
    "ABC",
    "ACOR",
    "AGEMOEA",
    "ALGORITHMS",
    "BBO",
    "CMAES",
    "DE",
    "ECPO",
    "FDBBO",
    "GA",
    "GDE3",
    "GOA",
    "GWO",
    "HMA",
    "KUNAKOTE_SETTINGS",
    "LSHADE",
    "MFO",
    "MOEAD",
    "MOGWO",
    "MOMFO",
    "MOPSO",
    "NSGA2",
    "NSGA3",
    "PSO",
    "RVEA",
    "SCA",
    "SMSEMOA",
    "SPEA2",
    "TLBO",
    "WOA",
    "Anneal",
    "Auto",
    "Bat",
    "BinaryPSO",
    "BinaryWeed",
    "BlendedBBO",
    "Count",
    "CrowSearch",
    "CuckooSearch",
    "Dragonfly",
    "Firefly",
    "FrontMetaheuristic",
    "Lattice",
    "LayoutCrossover",
    "LayoutDuplicates",
    "LayoutMutation",
    "LayoutSampling",
    "Members",
    "Memetic",
    "Metaheuristic",
    "Number",
    "Option",
    "RandomSearch",
    "SalpSwarm",
    "SparrowSearch",
    "Sweep",
    "WaterCycle",
    "get_algorithm",
]

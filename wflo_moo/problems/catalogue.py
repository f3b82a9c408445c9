"""The objectives that a problem knows by name."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np

from wflo_moo.errors import InputError, check_choice
from wflo_moo.farm.arrays import Floats
from wflo_moo.objectives.base import FlowObjective, Objective
from wflo_moo.wakes.model import FlowModel

Objectives = str | Objective | Sequence[str | Objective]

NEED_SETTINGS = {
    **dict.fromkeys(("lcoe", "annual_cost", "capital"), "costs (key `lcoe`)"),
    "npv": "costs with a selling price (key `lcoe.price`)",
    "net_aep": "costs with other losses (key `lcoe.losses`)",
    "foundation_cost": "costs with foundation prices (key `lcoe.foundation`)",
    "array_cable": "cables (key `cables`)",
    "cable_cost": "cables with prices (key `cables`)",
    "noise": "receptors and a sound power",
    "turbulence": "the wind's turbulence (key `wind.turbulence`)",
}


class Catalogue(Mapping[str, Objective]):
    """``objectives`` and their relatives, ready for a ``flow``. The last of a name holds."""

    def __init__(self, flow: FlowModel, objectives: Iterable[Objective]) -> None:
        self.flow = flow
        self.on_request: dict[str, Callable[[], Objective]] = {}  # too dear to report unasked
        self._by_name: dict[str, Objective] = {}
        self._add(objectives)

    def __getitem__(self, name: str) -> Objective:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def find(self, name: str) -> Objective:
        """The objective of that name, or an error that says what it needs."""
        if name in self.on_request and name not in self:
            self._add([self.on_request[name]()])
        if name in NEED_SETTINGS and name not in self:
            raise InputError(f"The objective {name!r} needs {NEED_SETTINGS[name]}; none are given.")
        return self[check_choice("objective", name, self)]

    def resolve(self, given: Objectives) -> tuple["Catalogue", tuple[Objective, ...]]:
        """A catalogue that also has the instances among ``given``, and all of those in it."""
        items = given.split(",") if isinstance(given, str) else given
        listed = list(items) if isinstance(items, list | tuple) else [items]
        names = [item.name if isinstance(item, Objective) else str(item).strip() for item in listed]
        if not names or len(set(names)) < len(names):
            raise InputError(f"objectives must name one or more, each once, not {names}.")
        wider = Catalogue(self.flow, ())
        wider.on_request = self.on_request
        wider._by_name = dict(self._by_name)
        wider._add(item for item in listed if isinstance(item, Objective))
        return wider, tuple(map(wider.find, names))

    def _add(self, objectives: Iterable[Objective]) -> None:
        for objective in objectives:
            ready = objective.for_turbines(self.flow.turbines)
            for each in ready, *ready.related():
                if isinstance(each, FlowObjective):
                    each = each.for_flow(self.flow)
                self._by_name[each.name] = each


def checked_values(name: str, given: Floats, n_layouts: int) -> Floats:
    """What the objective of that name gave, if it is a number for each layout."""
    values = np.asarray(given, dtype=float)
    if values.shape != (n_layouts,) or np.isnan(values).any():
        fault = "NaN" if values.shape == (n_layouts,) else f"an array of shape {values.shape}"
        raise InputError(
            f"The objective {name!r} gave {fault}; it must give one finite number for each "
            "layout, also for a bad or an empty one."
        )
    return values

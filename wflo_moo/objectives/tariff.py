"""Costs that go by the count of turbines and by each one's type and height."""

from typing import NamedTuple, TypeVar

from wflo_moo._support.jit import helper
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats

Amount = TypeVar("Amount", float, Floats)


class Tariff(NamedTuple):
    """A value of the form ``(fixed + weight * outlay) / power + offset``.

    The first three go by turbine count. The outlay is a sum over the turbines, of ``per_type``
    and ``per_metre`` of hub height. A plain cost has a power of 1.
    """

    fixed: Floats
    weight: Floats
    offset: Floats
    per_type: Floats
    per_metre: float

    def value(self, batch: Batch, power: Floats) -> Floats:
        """The value of each layout, for a tariff with one entry for each layout's count."""
        outlay = self.weight
        if self.weight.any():
            each = self.per_type.take(batch.kind, mode="clip") + self.per_metre * batch.hub_height
            outlay = (each * batch.on).sum(axis=1)
        return tariff_formula(self.fixed, self.weight, self.offset, outlay, power)

    def times(self, factor: float) -> "Tariff":
        """The tariff whose values are ``factor`` times as large."""
        return self._replace(
            fixed=factor * self.fixed, weight=factor * self.weight, offset=factor * self.offset
        )


@helper
def tariff_formula(
    fixed: Amount, weight: Amount, offset: Amount, outlay: Amount, power: Amount
) -> Amount:
    """The one formula, for arrays in Python and for numbers in kernels."""
    return (fixed + weight * outlay) / power + offset

"""What a solver asks of a way to search."""

from typing import Protocol

from wflo_moo.farm.arrays import Floats


class Strategy(Protocol):
    """A way to search for the best layout by one objective."""

    def first(self, given: Floats) -> Floats:
        """The first vectors to evaluate, which begin with the ``given`` ones."""

    def propose(self, spent: float) -> Floats:
        """The next vectors to evaluate, once the share ``spent`` of the budget is gone."""

    def accept(self, X: Floats, f: Floats, violation: Floats) -> None:
        """Take in the problem's verdict on the last vectors."""

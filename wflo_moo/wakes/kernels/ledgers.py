"""What a chain of single moves asks of a flow: a *ledger* of its turbines, kept up to date.

A ledger is a named tuple with these methods and the arrays ``rotors`` and ``on``, by slot. Two
spare rotors follow the slots. A rotor is a record with at least x, y, height, radius and kind.
"""

from typing import Any

from wflo_moo._support.jit import part_method
from wflo_moo.farm.arrays import Index, Ints
from wflo_moo.wakes.kernels.rotors import Rotor

Ledger = Any
SPARE_ROTORS = 2


@part_method
def clear(ledger: Ledger) -> None:
    """Switch every slot off."""
    raise NotImplementedError


@part_method
def prepare(ledger: Ledger, rotor: Rotor, is_resized: bool) -> None:
    """Work out what follows from a rotor's place and, if it ``is_resized``, its size and type."""
    raise NotImplementedError


@part_method
def switch(ledger: Ledger, others: Ints, slot: Index, noted: Index) -> tuple[float, Index]:
    """Switch a slot on or off, beside the turbines in the slots ``others``.

    Returns the change in power [kW]. ``noted`` is passed along from switch to switch, from 0.
    """
    raise NotImplementedError


@part_method
def undo(ledger: Ledger, noted: Index) -> None:
    """Take back up to two switches. The caller restores ``on`` and the rotors."""
    raise NotImplementedError


@part_method
def fatigue(ledger: Ledger, slot: Index) -> float:
    """A turbine's effective turbulence in the Wöhler power; 0 if the ledger does not follow it."""
    raise NotImplementedError

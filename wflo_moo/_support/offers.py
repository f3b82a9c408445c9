"""The rule by which a part of a problem offers a shortcut."""

from collections.abc import Callable, Iterable
from typing import TypeVar, cast

Offer = TypeVar("Offer")


def offered(part: object, protocol: Callable[..., Offer], value: Iterable[str]) -> Offer | None:
    """``part``, if it offers all that ``protocol`` lists for the value that it now defines.

    ``value`` names the methods that define the value. An offer belongs to the class that defines
    them, so a subclass that redefines one loses the offer unless it restates it.
    """
    namespaces = [vars(part), *map(vars, type(part).__mro__)]

    def distance(name: str) -> int:
        return next((k for k, names in enumerate(namespaces) if name in names), len(namespaces))

    members = [name for name in vars(protocol) if not name.startswith("_")]
    holds = max(map(distance, members)) <= min(*map(distance, value), len(namespaces) - 1)
    # A wrapper may declare an offer, and yet lack it because what it wraps does.
    return cast(Offer, part) if holds and all(hasattr(part, name) for name in members) else None

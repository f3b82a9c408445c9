"""Short descriptions of objects, for a prompt and for a notebook."""

from collections.abc import Mapping
from html import escape


class Summarised:
    """Gives a class a short ``repr`` and an HTML one, both from its `_summary`."""

    def _summary(self) -> Mapping[str, str]:
        """A few facts, by label."""
        raise NotImplementedError

    def __repr__(self) -> str:
        facts = ", ".join(f"{label}: {fact}" for label, fact in self._summary().items())
        return f"<{type(self).__name__} {facts}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(label)}</th><td>{escape(fact)}</td></tr>"
            for label, fact in self._summary().items()
        )
        return f"<table><caption>{escape(type(self).__name__)}</caption>{rows}</table>"

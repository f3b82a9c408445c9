"""Storing a run under way, and taking it up again. No algorithm needs code of its own for it."""

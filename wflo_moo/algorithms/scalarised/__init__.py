"""Fronts by single-objective methods."""

"""The wind resource of a windIO file."""

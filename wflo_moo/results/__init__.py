"""What a run, a front or a scored layout is to its user, and its folder."""

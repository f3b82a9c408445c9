"""Small tools that know nothing of wind farms, and that every other folder may use."""

"""From measured periods and damping times to loop parameters. `invert.py` shows the way through."""

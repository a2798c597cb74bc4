"""From a light curve or a loop's track to periods and damping times. Start at `fit.py`."""

"""Flare-loop seismology with sausage and kink modes."""

"""Flare-loop seismology with sausage and kink modes. The names below are the public interface."""

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.frequencies import kink_frequency, sausage_frequency
from flareseis.modes.eigenfunctions import sausage_eigenfunction
from flareseis.modes.ideal import cutoff_wavenumber
from flareseis.profiles import Layer, PowerLaw, Step

__all__ = [
    "InputError",
    "Layer",
    "ModeNotFoundError",
    "PowerLaw",
    "Step",
    "cutoff_wavenumber",
    "kink_frequency",
    "sausage_eigenfunction",
    "sausage_frequency",
]

"""Flare-loop seismology with sausage and kink modes. The names below are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.frequencies import kink_frequency, sausage_frequency
from flareseis.modes.eigenfunctions import sausage_eigenfunction
from flareseis.modes.ideal import cutoff_wavenumber
from flareseis.profiles import Layer, PowerLaw, Step

if TYPE_CHECKING:
    from flareseis.events.event import Event
    from flareseis.events.table import read_events
    from flareseis.inversion.bayes.infer import infer
    from flareseis.inversion.invert import invert

# Imported on first use, so that the solvers load without the table reader.
_LAZY = {
    "Event": "flareseis.events.event",
    "infer": "flareseis.inversion.bayes.infer",
    "invert": "flareseis.inversion.invert",
    "read_events": "flareseis.events.table",
}

__all__ = [
    "Event",
    "InputError",
    "Layer",
    "ModeNotFoundError",
    "PowerLaw",
    "Step",
    "cutoff_wavenumber",
    "infer",
    "invert",
    "kink_frequency",
    "read_events",
    "sausage_eigenfunction",
    "sausage_frequency",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)

"""Flare-loop seismology with sausage and kink modes. The names below are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flareseis.errors import InputError, ModeNotFoundError
    from flareseis.events.event import Event
    from flareseis.events.reader.table import read_events
    from flareseis.frequencies import kink_frequency, sausage_frequency
    from flareseis.inference.infer import infer
    from flareseis.inversion.invert import invert
    from flareseis.loop.loop import Loop
    from flareseis.modes.ideal.eigenfunctions import sausage_eigenfunction
    from flareseis.modes.ideal.solver import cutoff_wavenumber
    from flareseis.profiles import Formula, Layer, PowerLaw, Step, Tabulated

__version__ = "0.2.0"

# Imported on first use, so that a command or a workflow job loads only what it needs.
_HOMES = {
    "Event": "events.event",
    "Formula": "profiles",
    "InputError": "errors",
    "Layer": "profiles",
    "Loop": "loop.loop",
    "ModeNotFoundError": "errors",
    "PowerLaw": "profiles",
    "Step": "profiles",
    "Tabulated": "profiles",
    "cutoff_wavenumber": "modes.ideal.solver",
    "infer": "inference.infer",
    "invert": "inversion.invert",
    "kink_frequency": "frequencies",
    "read_events": "events.reader.table",
    "sausage_eigenfunction": "modes.ideal.eigenfunctions",
    "sausage_frequency": "frequencies",
}

__all__ = [
    "Event",
    "Formula",
    "InputError",
    "Layer",
    "Loop",
    "ModeNotFoundError",
    "PowerLaw",
    "Step",
    "Tabulated",
    "cutoff_wavenumber",
    "infer",
    "invert",
    "kink_frequency",
    "read_events",
    "sausage_eigenfunction",
    "sausage_frequency",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"flareseis.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

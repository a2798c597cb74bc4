"""Flare-loop seismology with sausage and kink modes. The names below are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flareseis.errors import InputError, ModeNotFoundError
    from flareseis.events.event import Event
    from flareseis.events.read import read_events
    from flareseis.modes.frequencies import kink_frequency, sausage_frequency
    from flareseis.modes.ideal.eigenfunctions import sausage_eigenfunction
    from flareseis.modes.ideal.solver import cutoff_wavenumber
    from flareseis.profiles import Formula, Layer, PowerLaw, Step, Tabulated
    from flareseis.seismology.inference.infer import infer
    from flareseis.seismology.inversion.invert import invert
    from flareseis.seismology.loop import Loop
    from flareseis.storage import load
    from flareseis.timeseries.fit import fit

__version__ = "0.4.0"
#: BibTeX for the paper whose method this is, and for the program.
__citation__ = f"""\
@article{{guo2016,
  author = {{Guo, Ming-Zhe and Chen, Shao-Xia and Li, Bo and Xia, Li-Dong and Yu, Hui}},
  title = {{Inferring flare loop parameters with measurements of standing sausage modes}},
  journal = {{Solar Physics}},
  year = {{2016}},
  eprint = {{1512.03692}},
  archivePrefix = {{arXiv}}
}}
@misc{{flareseis,
  author = {{{{The flareseis developers}}}},
  title = {{flareseis}},
  note = {{Version {__version__}}}
}}
"""

# Imported on first use, so that a command or a workflow job loads only what it needs.
_HOMES = {
    "Event": "events.event",
    "Formula": "profiles",
    "InputError": "errors",
    "Layer": "profiles",
    "Loop": "seismology.loop",
    "ModeNotFoundError": "errors",
    "PowerLaw": "profiles",
    "Step": "profiles",
    "Tabulated": "profiles",
    "cutoff_wavenumber": "modes.ideal.solver",
    "fit": "timeseries.fit",
    "infer": "seismology.inference.infer",
    "invert": "seismology.inversion.invert",
    "kink_frequency": "modes.frequencies",
    "load": "storage",
    "read_events": "events.read",
    "sausage_eigenfunction": "modes.ideal.eigenfunctions",
    "sausage_frequency": "modes.frequencies",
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
    "fit",
    "infer",
    "invert",
    "kink_frequency",
    "load",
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

"""Time-dependent runs with the workflow's settings, and the limits on their size."""

import math

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.modes.signal_fit import fit_fundamental
from flareseis.modes.time_dependent import DifferenceScheme, evolve
from flareseis.pipeline.columns import NO_FREQUENCY
from flareseis.pipeline.task import Task
from flareseis.profiles import Profile

_MAX_CELLS = 2e6
_MAX_UPDATES = 5e10  # about a minute of computing
_SHORTEST_FIT = 5.0
_PULSE_MARGIN = 20.0  # the initial pulse and the grid's precursor, in R


def grid_of(task: Task) -> DifferenceScheme:
    return DifferenceScheme(
        *(task[f"time_dependent.{key}"] for key in ("spacing", "courant", "outer_radius"))
    )


def fitted_frequency(task: Task, section: str, profile: Profile, kR: float) -> complex:
    """omega from one run of a config section; NaN, with the reason logged, if no fit holds."""
    contrast, duration = task[f"{section}.contrast"], task[f"{section}.duration"]
    run = evolve(profile, contrast, kR, duration, grid_of(task))
    try:
        return fit_fundamental(run.times, run.signal, task["time_dependent.fit_start"]).frequency
    except ModeNotFoundError as error:
        print(f"No fit for {profile!r} at kR = {kR:g}: {error}")
        return NO_FREQUENCY


def screen(task: Task) -> None:
    """Refuse runs that are too large, too short to fit, or within earshot of the outer wall."""
    section = next(key for key in task.settings if key.endswith(".duration")).split(".")[0]
    duration, grid = task[f"{section}.duration"], grid_of(task)
    start = task["time_dependent.fit_start"]
    if start + _SHORTEST_FIT > duration:
        raise InputError(
            f"time_dependent.fit_start is {start:g}, but must be at most "
            f"{duration - _SHORTEST_FIT:g} to leave enough of {section}.duration to fit"
        )
    for key, times in task.settings.items():
        if key.endswith("snapshot_times") and max(times) > duration:
            raise InputError(f"{key} has {max(times):g}, past {section}.duration, {duration:g}")

    travel = duration * math.sqrt(task[f"{section}.contrast"])
    # Snapshots follow the front all the way out; a probe hears the wall only after a round trip.
    reach = (travel if section == "pulse" else travel / 2) + _PULSE_MARGIN
    if reach > grid.outer_radius:
        raise InputError(
            f"time_dependent.outer_radius is {grid.outer_radius:g}, but must be at least "
            f"{math.ceil(reach)} to keep the wall's echo out of {section}.duration = {duration:g}"
        )
    cells = grid.outer_radius / grid.spacing
    steps = travel / grid.spacing / grid.courant
    updates = steps * reach / grid.spacing
    if section == "pulse":
        updates = max(updates * max(task["pulse.refinements"]) ** 2, steps * cells)
    if cells > _MAX_CELLS or updates > _MAX_UPDATES:
        raise InputError(
            f"time_dependent.spacing is {grid.spacing:g}, with courant {grid.courant:g}, "
            f"outer_radius {grid.outer_radius:g} and {section}.duration {duration:g}. That needs "
            f"{cells:.2g} cells and {updates:.2g} cell updates a run; the limits are "
            f"{_MAX_CELLS:.0g} and {_MAX_UPDATES:.0g}"
        )

"""Refuse settings that cannot be computed, before any job has deleted its earlier outputs.

The Snakefile imports this on every run, so the solvers are imported only where they are needed.
"""

import math

import numpy as np

from common.event import measurements, single_mode_times
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.pipeline.formulas import choice_named, family_of
from flareseis.pipeline.task import Task

_MAX_CELLS = 2e6
_MAX_UPDATES = 5e10  # about a minute of computing
_SHORTEST_FIT = 5.0
_PULSE_MARGIN = 20.0  # the initial pulse and the grid's precursor, in R


class NoLoopError(InputError):
    """No loop was found. `status` is "inconclusive" if a solver refused part of the search."""

    def __init__(self, message: str, status: str = "no solution") -> None:
        super().__init__(message)
        self.status = status


def single_mode_event(task: Task) -> None:
    """Refuse a tau/P that no thin loop on the curve has."""
    from common.families import along_curve
    from flareseis.seismology.forward import NAN_ON_FAILURE
    from flareseis.seismology.inversion.two_step import Size, sausage_curve

    members = along_curve(task, "single_mode_event", family_of(task, "single_mode_event"))
    if not np.isnan(sausage_curve(members, *single_mode_times(task), Size())["contrast"]).all():
        return
    omega = NAN_ON_FAILURE.sausage(members, np.array([[1.5], [1000]]), np.zeros(1))
    quality = omega.real / (2 * np.pi * -omega.imag)
    low, high = members.steepness[[0, -1]]
    raise NoLoopError(
        "single_mode_event.damping_time_over_period is "
        f"{task['single_mode_event.damping_time_over_period']:g}, which no loop can produce: "
        f"a thin loop of contrast 1.5-1000 and {members.symbol} {low:g}-{high:g} has "
        f"{np.nanmin(quality):.3g} to {np.nanmax(quality):.3g}"
    )


def two_mode_event(task: Task) -> None:
    """Refuse an event that no loop of any of the profiles can produce."""
    from flareseis.events.event import Event
    from flareseis.seismology.inversion.invert import invert

    record = measurements(task)
    given = ", ".join(f"two_mode_event.{key} = {value:g}" for key, value in record.items())
    try:
        event = Event.from_record(record)
    except InputError as error:
        raise NoLoopError(f"no loop can have {given}: {error}") from None
    results = []
    for profile in task["two_mode_event.profiles"]:
        result = invert(event, choice_named(profile, task["formulas"]))
        if result.solutions:
            return
        results.append(result)
    notes = [note for result in results for note in result.notes]
    reasons = "".join(f"\n  {note}" for note in dict.fromkeys(notes))
    if any(result.status == "inconclusive" for result in results):
        raise NoLoopError(f"no loop was found for {given}.{reasons}", "inconclusive")
    raise NoLoopError(f"no loop can produce the measurements {given}.{reasons}")


def dispersion_runs(task: Task) -> None:
    _check_runs(task, "dispersion")


def linear_layer_runs(task: Task) -> None:
    _check_runs(task, "linear_layer")


def trapped_pulse(task: Task) -> None:
    _check_pulse(task, "trapped", ["pulse.trapped.kR"])


def leaky_pulse(task: Task) -> None:
    _check_pulse(task, "leaky", ["pulse.leaky.kR", "pulse.leaky.alternative_kR"])


def _check_pulse(task: Task, regime: str, wavenumber_keys: list[str]) -> None:
    """Refuse snapshots after the run's end, and a signal that cannot be fitted."""
    from common.pulse import Pulse

    key, duration = f"pulse.{regime}.snapshot_times", task["pulse.duration"]
    if max(task[key]) > duration:
        raise InputError(f"{key} has {max(task[key]):g}, past pulse.duration, {duration:g}")
    _check_runs(task, "pulse")
    pulse = Pulse(task, regime)
    for key in wavenumber_keys:
        try:
            pulse.frequencies(task[key])
        except ModeNotFoundError as error:
            raise InputError(
                f"{key} is {task[key]:g}, with pulse.contrast {pulse.contrast:g} and "
                f"pulse.duration {duration:g}, but no mode can be fitted: {error}"
            ) from None


def _check_runs(task: Task, section: str) -> None:
    """Refuse runs that are too large, too short to fit, or within earshot of the outer wall."""
    from common.runs import grid_of

    duration, grid = task[f"{section}.duration"], grid_of(task)
    start = task["time_dependent.fit_start"]
    if start + _SHORTEST_FIT > duration:
        raise InputError(
            f"time_dependent.fit_start is {start:g}, but must be at most "
            f"{duration - _SHORTEST_FIT:g} to leave enough of {section}.duration to fit"
        )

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

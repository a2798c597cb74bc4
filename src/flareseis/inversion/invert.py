"""Invert events: choose what to fit, search, describe what was found, and explain it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from flareseis.arrays import Mask
from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.event_table import BadRow, as_rows
from flareseis.events.selection import single_event
from flareseis.families import Family, ProfileChoice, chosen_families, for_event
from flareseis.inversion.bounds import Bounds, widest
from flareseis.inversion.candidates import Candidates
from flareseis.inversion.choose import choose_plan
from flareseis.inversion.columns import FIELD, SPEED, Columns
from flareseis.inversion.doubts import event_warnings, loop_doubts, thin_from, thin_warning
from flareseis.inversion.findings import Findings
from flareseis.inversion.notes import outcome_notes
from flareseis.inversion.plan import Geometry, Plan
from flareseis.inversion.result import LOOP_KEYS, Inversion, Status
from flareseis.inversion.search import search
from flareseis.loop.plasma import field_gauss
from flareseis.loop.together import side_by_side
from flareseis.output.flat import Row
from flareseis.remarks.assumptions import advice_notes, assumption_notes, result_notes
from flareseis.remarks.doubts import Doubt
from flareseis.results import Results

if TYPE_CHECKING:
    from astropy.table import Table
    from pandas import DataFrame

LARGEST_GROUP = 48  # events solved together; more would gain nothing, and Ctrl-C loses a group
_FEWEST_GROUPS = 8  # so that a short table, too, is shared among the cores


@overload
def invert(
    event: Event,
    profile: ProfileChoice = ...,
    *,
    fit_temperature: bool = ...,
    jobs: int | None = ...,
) -> Inversion: ...
@overload
def invert(
    event: "Iterable[Event] | DataFrame | Table",
    profile: ProfileChoice = ...,
    *,
    fit_temperature: bool = ...,
    jobs: int | None = ...,
) -> Results[Inversion]: ...
def invert(
    event: "Event | Iterable[Event] | DataFrame | Table",
    profile: ProfileChoice = "all",
    *,
    fit_temperature: bool = False,
    jobs: int | None = 1,
) -> Inversion | Results[Inversion]:
    """Find the loops that have an event's periods and damping times.

    Each mode gives P = 2 pi / Re omega and tau = -1 / Im omega, where omega R / v_Ai depends on
    steepness, contrast and kR (Guo et al. 2016, Sect. 3). As many times are fitted as there are
    unknowns, and the rest are checks. With one time too few the answer is a curve, and with fewer
    still it is bounds. Measurement errors are not used.

    Parameters
    ----------
    event : Event, or several as a list, an event table, a DataFrame or an astropy Table
    profile : str, profile, or a list of them
        "power", a layer shape, "all" for those five, "step", a `Formula` with a steepness range,
        or any one profile such as ``PowerLaw(3)``, whose steepness is then fixed.
    fit_temperature : bool
        Take the temperature as one more unknown. This needs the size and one more time.
    jobs : int or None
        How many processes share several events; None is one for each core.

    Returns
    -------
    result, or a list of results
        With `status`, `solutions`, `curves`, `bounds`, `warnings` and `notes`, and the methods
        `to_dict`, `to_pandas`, `to_table` and `plot`. The list has the last three too. In it, an
        event that cannot be inverted, or a table's bad row, has the status "error".

    Raises
    ------
    InputError
        If an argument is invalid, or a single event cannot be inverted as asked.

    Examples
    --------
    >>> from flareseis import Event, invert
    >>> event = Event(kink_period="240 s", length="26 Mm", contrast=3, electron_density="1e9 cm-3")
    >>> [loop] = invert(event, "step").solutions
    >>> print(f"{loop['alfven_speed_km_s']:.0f} km/s, {loop['field_gauss']:.2f} G")
    177 km/s, 2.77 G
    """
    families = chosen_families(profile)
    if single := single_event(event):
        (result,) = invert_group([single], families, fit_temperature)
        if result.status == "error":
            raise InputError(*result.notes)
        return result
    groups = in_groups(as_rows(event, "invert"))
    work = partial(invert_group, families=families, fit_temperature=fit_temperature)
    return Results.computed(work, groups, jobs)


def in_groups(rows: Sequence[Event | BadRow]) -> list[Sequence[Event | BadRow]]:
    """They do not depend on the number of cores, and so neither does the last digit of a result."""
    count = max(math.ceil(len(rows) / LARGEST_GROUP), _FEWEST_GROUPS)
    size = math.ceil(len(rows) / count) or 1  # equal groups keep the cores busy to the end
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def invert_group(
    rows: Sequence[Event | BadRow], families: Sequence[Family], fit_temperature: bool = False
) -> list[Inversion]:
    """Invert these events side by side."""
    results: dict[int, Inversion] = {}
    chosen: dict[int, tuple[Event, list[Family], list[str]]] = {}
    everyone: list[Candidates] = []
    for number, row in enumerate(rows):
        try:
            if isinstance(row, BadRow):
                raise InputError(row.message)
            kept, notes = for_event(families, row)
            everyone += [Candidates(f.profile, choose_plan(row, f, fit_temperature)) for f in kept]
            chosen[number] = row, kept, notes
        except InputError as error:
            results[number] = Inversion(row.name, "error", [str(error)], extra=dict(row.extra))
    findings = iter(side_by_side(_examined, everyone))
    for number, (event, kept, notes) in chosen.items():
        results[number] = _explained(event, kept, [next(findings) for _ in kept], notes)
    return [results[number] for number in range(len(rows))]


def _examined(candidates: Candidates) -> Findings:
    """What the search finds, with the reasons to doubt it."""
    found = search(candidates)
    found.doubts = [loop_doubts(found, columns) for columns in found.answer]
    if candidates.plan.geometry is Geometry.THIN_LOOP:
        found.thin_from = [thin_from(candidates, part) for part in found.answer]
    return found


def _explained(
    event: Event, families: list[Family], findings: list[Findings], notes: list[str]
) -> Inversion:
    solutions = [row for found in findings for row in _solutions(found)]
    curves = [row for found in findings for row in _curves(found)]
    bounds = widest(found.bounds for found in findings)
    bounds |= _field_bounds(event, bounds, [part for found in findings for part in found.answer])
    status = _status(findings)
    warnings = event_warnings(findings, bounds)

    # Profiles without a steepness have a plan of their own.
    plans: list[Plan] = []
    plans += (f.candidates.plan for f in findings if f.candidates.plan not in plans)
    advice: list[str] = []
    for plan in plans:
        sharing = [found for found in findings if found.candidates.plan == plan]
        family, names = sharing[0].candidates.family, [f.candidates.family.name for f in sharing]
        own_bounds = bounds if len(plans) == 1 else widest(found.bounds for found in sharing)
        outcome, *others = outcome_notes(plan, sharing, own_bounds)
        notes += [f"{', '.join(names)}: {outcome}" if len(plans) > 1 else outcome, *others]
        notes += assumption_notes(event, plan, family)
        advice += advice_notes(event, plan, family)
        warnings += thin_warning(plan, [x for found in sharing for x in found.thin_from])
    if status != "no solution":
        notes += result_notes(
            event, {*bounds, *(key for row in solutions + curves[:1] for key in row)}
        )
        notes += advice
    return Inversion(
        event.name,
        status,
        list(dict.fromkeys(notes)),
        {key: value for key, value in event.to_record().items() if key != "name"},
        list(dict.fromkeys(timing.key for plan in plans for timing in plan.used)),
        bounds,
        solutions,
        curves,
        warnings,
        {family.profile.name: family.to_dict() for family in families},
        dict(event.extra),
    )


def _status(findings: Sequence[Findings]) -> Status:
    if any(found.solutions for found in findings):
        return "solved"
    if any(found.answer for found in findings):
        return "curve"
    if any(found.bounds or not found.candidates.plan.fitted for found in findings):
        return "under-determined"
    return "no solution"


def _solutions(found: Findings) -> Iterator[Row]:
    if found.solutions:
        yield from _rows(found, found.solutions, found.doubts[0])


def _curves(found: Findings) -> Iterator[Row]:
    """The curves of a solved event only led to its solutions, and are not examined."""
    is_answer = found.candidates.plan.unknowns_left
    for number, piece in enumerate(found.pieces):
        numbered = piece | {"piece": np.full(len(piece["contrast"]), number + 1)}
        yield from _rows(found, numbered, found.doubts[number] if is_answer else {})


def _rows(found: Findings, columns: Columns, doubts: dict[Doubt, Mask]) -> Iterator[Row]:
    """A value that is missing, unknown or infinite is left out."""
    keys = [key for key in LOOP_KEYS if key in columns]
    start = {"profile": found.candidates.family.name, "steepness": None}
    for number, values in enumerate(zip(*(columns[key].tolist() for key in keys), strict=True)):
        known = {
            key: x
            for key, x in zip(keys, values, strict=True)
            if x is not None and x == x and x != math.inf  # NaN differs from itself
        }
        yield start | known | {"warnings": [d.label for d, on in doubts.items() if on[number]]}


def _field_bounds(event: Event, bounds: Bounds, loops: list[Columns]) -> Bounds:
    """A limit on the density is one on the field."""
    density = event.electron_density
    speeds: list[Any] = [
        *bounds.get(SPEED, []),
        *(x for part in loops for x in part.get(SPEED, [])),
    ]
    if density is None or density.has_value or not speeds or None in speeds:
        return {}
    ends = field_gauss([min(speeds), max(speeds)], [density.low, density.high])
    return {FIELD: [float(end) if 0 < end < math.inf else None for end in ends]}

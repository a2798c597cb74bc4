"""Invert events: choose what to fit, search each family, and explain what was found."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.read import as_rows, single_event
from flareseis.events.table import BadRow
from flareseis.quantities import ALFVEN_SPEED, FIELD
from flareseis.seismology.batching import grouped, run_batched
from flareseis.seismology.inversion.bounds import Bounds, widest
from flareseis.seismology.inversion.choose import choose_plan
from flareseis.seismology.inversion.examine import ProfileResult, examine
from flareseis.seismology.inversion.messages import (
    advice,
    detail_notes,
    measurement_notes,
    outcome,
    status_of,
)
from flareseis.seismology.inversion.result import Inversion
from flareseis.seismology.messages import (
    WarningKind,
    assumption_notes,
    event_doubts,
    speed_doubts,
    thin_loop_warning,
    unsearched_message,
)
from flareseis.seismology.options import Options
from flareseis.seismology.problem import (
    Family,
    Problem,
    ProfileChoice,
    chosen_families,
    for_event,
    pose,
)
from flareseis.seismology.results import Results
from flareseis.text import Message

if TYPE_CHECKING:
    from astropy.table import Table
    from pandas import DataFrame


_TTTB_NOTE = Message(
    "tttb",
    "TTTB values are what the thin-tube, thin-boundary formula makes of the kink period and "
    "damping time at the same contrast.",
)
LARGEST_GROUP = 48  # events solved together; more would gain nothing, and Ctrl-C loses a group
in_groups = partial(grouped, largest=LARGEST_GROUP, fewest=8)


@overload
def invert(event: Event, profile: ProfileChoice = ..., **options: Any) -> Inversion: ...
@overload
def invert(
    event: "Iterable[Event] | DataFrame | Table", profile: ProfileChoice = ..., **options: Any
) -> Results[Inversion]: ...
def invert(  # type: ignore[misc]
    event: "Event | Iterable[Event] | DataFrame | Table",
    profile: ProfileChoice = "all",
    *,
    fit_temperature: bool = False,
    fit_scale_height: bool = False,
    damping: str = "mode",
    cycles: float | None = None,
    push: float | None = None,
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
    fit_scale_height : bool
        Take the density scale height as one more unknown. This needs the length, and the periods
        of two or three kink harmonics.
    damping : "mode" or "signal"
        Whether the kink's times are those of its quasi-mode, or of a damped cosine that is fitted
        to the loop's motion after a push. A `kink_gaussian_time` implies the signal.
    cycles : float, optional
        How many periods that fit covered; by default two damping times, and at least three periods.
    push : float, optional
        How far out the loop was pushed: 0, the default, to the middle of its edge, and 1 to the
        outer edge.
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
    options = Options(fit_temperature, fit_scale_height, damping, cycles, push)
    if single := single_event(event):
        (result,) = invert_group([single], families, options)
        if result.status == "error":
            raise InputError(*result.notes)
        return result
    work = partial(invert_group, families=families, options=options)
    return Results.computed(work, in_groups(as_rows(event, "invert")), jobs)


def invert_group(
    rows: Sequence[Event | BadRow], families: Sequence[Family], options: Options
) -> list[Inversion]:
    """Invert these events side by side. A fault becomes a result, and costs only its own row."""
    results: dict[int, Inversion] = {}
    chosen, searches = {}, []
    for number, row in enumerate(rows):
        try:
            if isinstance(row, BadRow):
                raise InputError(row.message)
            kept, notes = for_event(families, row)
            problems = [pose(row, family, options, prefer_thin=True) for family in kept]
            searches += [partial(examine, problem, choose_plan(problem)) for problem in problems]
            chosen[number] = kept, notes
        except InputError as error:
            results[number] = Inversion(row.name, "error", [str(error)], extra=dict(row.extra))
    examined = iter(run_batched(searches))
    for number, (kept, notes) in chosen.items():
        results[number] = _explained(kept, [next(examined) for _ in kept], notes)
    return [results[number] for number in range(len(rows))]


def _explained(
    families: Sequence[Family], parts: Sequence[ProfileResult], notes: list[Message]
) -> Inversion:
    """`notes` are those on the choice of families."""
    problem, status = parts[0].problem, status_of(parts)
    solutions = [row for part in parts for row in part.solutions]
    curves = [row for part in parts for row in part.curves]
    bounds = _with_density_limit(problem, widest(part.found.bounds for part in parts), parts)
    groups = _alike(parts)
    warnings = [*_loop_warnings(parts, bounds), *(x for group in groups for x in _warnings(group))]

    notes = list(notes)
    for group in groups:
        text = outcome(group)
        if len(groups) > 1:
            text = f"{', '.join(part.plan.family.name for part in group)}: {text}"
        notes += [Message("outcome", text), *detail_notes(group)]
        notes += assumption_notes(group[0].problem)
        notes += measurement_notes(group[0].problem, group[0].plan)
    for part in parts:  # where a family is solved, all that can hide there is a further solution
        messages = notes if part.solutions else warnings
        messages += (unsearched_message(part.problem, each) for each in part.unsearched)
    if any("tttb_steepness" in row for row in solutions + curves[:1]):
        notes.append(_TTTB_NOTE)
    if status not in ("no solution", "inconclusive"):
        notes += (Message("advice", x) for g in groups for x in advice(g[0].problem, g[0].plan))

    event = problem.event
    return Inversion(
        event.name,
        status,
        list(dict.fromkeys(notes)),
        measurements={key: value for key, value in event.to_record().items() if key != "name"},
        fitted=list(dict.fromkeys(timing.key for part in parts for timing in part.plan.used)),
        bounds=bounds,
        solutions=solutions,
        curves=curves,
        warnings=list(dict.fromkeys(warnings)),
        profiles={family.profile.name: family.to_dict() for family in families},
        extra=dict(event.extra),
        unsearched=[each for part in parts for each in part.unsearched],
        options=problem.options.to_dict(),
    )


def _alike(parts: Sequence[ProfileResult]) -> list[list[ProfileResult]]:
    """Families are described together if they fit the same times to the same unknowns."""
    groups = defaultdict(list)
    for part in parts:
        groups[*part.plan.times, *part.plan.free, *part.plan.fixed.items()].append(part)
    return list(groups.values())


def _loop_warnings(parts: Sequence[ProfileResult], bounds: Bounds) -> Iterator[Message]:
    """Each doubt once, with the profiles and steepnesses that it concerns."""
    places: dict[WarningKind, list[str]] = defaultdict(list)
    for part in parts:
        for doubt, where in part.places.items():
            places[doubt] += where
    yield from (doubt.message("; ".join(where)) for doubt, where in places.items())
    if ALFVEN_SPEED in bounds:
        least, greatest = bounds[ALFVEN_SPEED]
        ruled_out = speed_doubts(np.array(least or 0), np.array(greatest or np.inf))
        yield from (
            doubt.message() for doubt, on in ruled_out.items() if on and doubt not in places
        )


def _warnings(group: Sequence[ProfileResult]) -> Iterator[Message]:
    problem, plan = group[0].problem, group[0].plan
    yield from event_doubts(problem, (timing.mode for timing in plan.times))
    if least := [ratio for part in group for ratio in part.thin_from]:
        has_damping = any(not timing.is_period for timing in plan.times)
        affected = plan.free_shape[-1] if has_damping and plan.free_shape else "speed"
        yield thin_loop_warning(problem, max(least), affected)


def _with_density_limit(problem: Problem, bounds: Bounds, parts: Sequence[ProfileResult]) -> Bounds:
    """A limit on the density is one on the field. The search took it as a value."""
    if not problem.density or problem.density[1].has_value or problem.scale != ALFVEN_SPEED:
        return bounds
    fields = [*bounds.get(FIELD, [])]
    fields += (x for part in parts for piece in part.found.answer for x in piece.loops[FIELD])
    if not fields:
        return bounds
    known = [float(field) for field in fields if field is not None]
    if problem.density[1].low:
        return bounds | {FIELD: [min(known), None]}
    return bounds | {FIELD: [None, None if None in fields else max(known)]}

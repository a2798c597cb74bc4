"""Invert events: choose what to fit, search each family, and explain what was found."""

from collections.abc import Sequence
from functools import partial
from typing import Any, overload

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.read import as_rows, single_event
from flareseis.events.table import BadRow
from flareseis.seismology.batching import grouped, run_batched
from flareseis.seismology.inversion.choose import choose_plan
from flareseis.seismology.inversion.examine import examine
from flareseis.seismology.inversion.messages import explained
from flareseis.seismology.inversion.result import Inversion
from flareseis.seismology.options import Options
from flareseis.seismology.problem import Family, ProfileChoice, chosen_families, for_event, pose
from flareseis.seismology.results import Events, Results

LARGEST_GROUP = 48  # events solved together; more would gain nothing, and Ctrl-C loses a group
in_groups = partial(grouped, largest=LARGEST_GROUP, fewest=8)


@overload
def invert(event: Event, profile: ProfileChoice = ..., **options: Any) -> Inversion: ...
@overload
def invert(event: Events, profile: ProfileChoice = ..., **options: Any) -> Results[Inversion]: ...
def invert(  # type: ignore[misc]
    event: "Event | Events",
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
    posed, searches = {}, []
    for number, row in enumerate(rows):
        try:
            if isinstance(row, BadRow):
                raise InputError(row.message)
            kept, notes = for_event(families, row)
            problems = [pose(row, family, options, prefer_thin=True) for family in kept]
            searches += [partial(examine, problem, choose_plan(problem)) for problem in problems]
            posed[number] = problems, notes
        except InputError as error:
            results[number] = Inversion(row.name, "error", [str(error)], extra=dict(row.extra))
    examined = iter(run_batched(searches))
    for number, (problems, notes) in posed.items():
        results[number] = explained([next(examined) for _ in problems], notes)
    return [results[number] for number in range(len(rows))]

"""Choose what to fit: as many of an event's times as there are unknowns, by one order of merit."""

import math

from flareseis.errors import InputError
from flareseis.events.measurement import Form
from flareseis.modes.ideal.solver import LARGEST_KR
from flareseis.modes.stratification import LARGEST_LENGTH_OVER_SCALE_HEIGHT
from flareseis.quantities import (
    KINK,
    KINK_DAMPING,
    KINK_GAUSSIAN,
    KINK_PERIOD,
    LENGTH,
    LENGTH_OVER_RADIUS,
    MODE_TIMES,
    PUSH,
    RADIUS_OVER_LENGTH,
    SAUSAGE_DAMPING,
    SAUSAGE_PERIOD,
    SCALE_HEIGHT,
    TEMPERATURE,
    Mode,
    ModeTime,
    Range,
)
from flareseis.seismology.inversion.plan import Plan, search_range
from flareseis.seismology.problem import Geometry, Problem, kink_periods

# The kink period says least about the profile, so it is the one left over as a check (Guo et al.
# 2016, Sect. 3.3). A sausage damping time comes last, since it cannot set the scale of time in a
# trapped loop. Harmonics follow the fundamentals in the same order.
_MERIT = (SAUSAGE_PERIOD, KINK_DAMPING, KINK_GAUSSIAN, KINK_PERIOD, SAUSAGE_DAMPING)
#: The greatest k radius of the fundamental that periods may imply. The loop is then two radii long.
_FATTEST_KR = 1.5


def choose_plan(problem: Problem) -> Plan:
    """Raises InputError if the temperature is to be fitted, and there are too few times."""
    unknowns = [key for key in problem.free if key != PUSH]
    usable = _usable(problem)
    geometry_constraints = _geometry_constraints(problem, usable)
    others = [timing for timing in usable[1:] if timing not in geometry_constraints]
    ordered = [*usable[:1], *geometry_constraints, *others]

    # A limit on the temperature or the scale height leaves that free, and uses up no time.
    sought = set(unknowns)
    if not problem.options.fit_temperature:
        sought.discard(TEMPERATURE)
    if not problem.options.fit_scale_height:
        sought.discard(SCALE_HEIGHT)
    wanted = 1 + len(sought)  # the first time fixes R/v_Ai
    fitted = ordered[:wanted]
    if problem.options.fit_temperature and len(fitted) < wanted:
        with_both_sizes = 1 + len(sought - {LENGTH_OVER_RADIUS})
        raise InputError(
            f"fitting the temperature takes the length, the radius and {with_both_sizes} periods "
            "or damping times, or one size and one time more"
        )

    limits = {key: problem.parameters[key] for key in unknowns}
    # A time without a value only selects among the loops. `undamped` is a limit at infinity.
    selecting = {t: x for t, x in problem.times.items() if not x.has_value}
    return Plan(
        problem.family,
        {timing: problem.seconds[timing] for timing in fitted},
        {key: _search_range(key, problem, fitted) for key in unknowns},
        _fixed(problem),
        problem.model,
        limits={key: (limit.low, limit.high) for key, limit in limits.items() if limit},
        time_limits={t: (x.low, x.high) for t, x in selecting.items() if problem.predicts(t.mode)},
        geometry_constraints=tuple(geometry_constraints),
        temperature_constraint=fitted[-1] if problem.options.fit_temperature else None,
    )


def checks(problem: Problem, plan: Plan) -> list[ModeTime]:
    """The measured times that are not fitted, but that the loops predict."""
    return [t for t in problem.seconds if t not in plan.times and problem.predicts(t.mode)]


def _by_merit(timings: list[ModeTime], lead: Mode) -> list[ModeTime]:
    """The lead mode's times come first, if it has a period."""

    def rank(timing: ModeTime) -> tuple[bool, bool, int, int]:
        leads = timing.mode == lead and lead.period in timings
        fundamental = ModeTime(Mode(timing.mode.kind), timing.time)
        return not leads, timing != lead.period, timing.mode.harmonic, _MERIT.index(fundamental)

    return sorted(timings, key=rank)


def _best_measured(timings: list[ModeTime]) -> Mode:
    """The mode that has both times or else a period, and the lowest such."""
    modes = sorted({timing.mode for timing in timings}, key=lambda m: MODE_TIMES.index(m.period))
    damped = {timing.mode for timing in timings if not timing.is_period}
    return max(modes, key=lambda mode: (mode.period in timings, mode in damped))


def _usable(problem: Problem) -> list[ModeTime]:
    """The times that may be fitted, the best first."""
    timings = list(problem.seconds)
    if KINK_DAMPING in timings and KINK_GAUSSIAN in timings:
        timings.remove(KINK_GAUSSIAN)  # it describes the same decay, so it is a check
    if not timings:
        return []
    harmonics = kink_periods(problem.times) if problem.options.fit_scale_height else []
    lead = harmonics[0].mode if harmonics else _best_measured(timings)
    if problem.thin_ratio is not None:  # the harmonics of a thin loop repeat its fundamental
        timings = [t for t in timings if t.mode == lead or t in harmonics[:2]]
    return _by_merit(timings, lead)


def _geometry_constraints(problem: Problem, usable: list[ModeTime]) -> list[ModeTime]:
    """One further period each for the scale height and for L / radius, where those are sought."""
    periods = kink_periods(problem.times)[1:2] if problem.options.fit_scale_height else []
    if problem.geometry is Geometry.FREE:
        periods += [each for each in usable[1:] if each.is_period and each not in periods][:1]
    return periods


def _fixed(problem: Problem) -> dict[str, float]:
    fixed = problem.values
    if problem.thin_ratio is not None:
        fixed[RADIUS_OVER_LENGTH] = problem.thin_ratio
    if problem.density:
        key, density = problem.density
        fixed[key] = density.value if density.has_value else density.low or density.high
    return fixed


def _search_range(key: str, problem: Problem, fitted: list[ModeTime]) -> Range:
    uses_kink = any(timing.mode.kind == KINK for timing in fitted)
    low, high = search_range(key, problem.family, ideal_kink=uses_kink and not problem.model.signal)
    if key == LENGTH_OVER_RADIUS:
        highest = max((timing.mode.harmonic for timing in fitted), default=1)
        fattest = min(LARGEST_KR.values()) / highest
        is_trapped = any(x.form is Form.UNDAMPED for x in problem.times.values())
        low = math.pi / (fattest if is_trapped else min(fattest, _FATTEST_KR))
    elif key == SCALE_HEIGHT and LENGTH in problem.values:
        low = max(low, problem.values[LENGTH] / LARGEST_LENGTH_OVER_SCALE_HEIGHT * (1 + 1e-9))
    return low, high

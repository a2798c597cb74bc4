"""Why no loop fits: drop the demands one by one until some loops do, and see what those have."""

import math
from dataclasses import replace

import numpy as np

from flareseis.arrays import Real
from flareseis.inversion.extremes import extremes
from flareseis.inversion.findings import Findings, Miss
from flareseis.inversion.plan import Plan, search_range
from flareseis.inversion.search import search
from flareseis.inversion.space import Space
from flareseis.inversion.tracing import trace
from flareseis.loop.model import Loops
from flareseis.loop.timings import SAUSAGE, Timing
from flareseis.modes.ideal.solver import LARGEST_BETA
from flareseis.output.wording import listed, number, span
from flareseis.quantities import TEMPERATURE, Range
from flareseis.remarks import Remark


def miss_note(found: Findings) -> Remark:
    """For a search that found nothing."""
    where = ", and where the solver gives a mode" if found.refusals else ""
    return Remark("out-of-reach", f"With the {found.plan.family.label}{where}, {_cause(found)}.")


def _cause(found: Findings) -> str:
    plan = found.plan
    if plan.limits or plan.time_limits:
        found = search(plan := replace(plan, limits={}, time_limits={}))
        if not found.is_empty:
            return "no loop that fits keeps within the measured limits"
    if TEMPERATURE in plan.fixed and (too_hot := _wrong_temperature(plan)):
        return too_hot
    miss = found.miss or _first_miss(plan)
    if not miss and TEMPERATURE in plan.fixed:
        miss = _first_miss(_without_temperature(plan))
    if miss and not math.isnan(miss.reachable[0]):
        return _out_of_reach(plan, miss)
    if plan.first.mode.kind == SAUSAGE and not plan.first.is_period and not found.refusals:
        return "the sausage mode of this loop is trapped, so it does not decay"
    return "no such mode was found in the search range"


def _wrong_temperature(plan: Plan) -> str | None:
    coolest, _ = searched = search_range(TEMPERATURE, plan.family, ideal_kink=False)
    any_temperature = replace(_without_temperature(plan), free={**plan.free, TEMPERATURE: searched})
    reach, given = _reach(any_temperature, TEMPERATURE), plan.fixed[TEMPERATURE]
    if reach is None or reach[0] <= given <= reach[1]:
        return None
    start = f"from {number(reach[0])} to" if reach[0] > 1.01 * coolest else "up to"
    return (
        f"no loop fits at {number(given)} MK. Loops with these times exist at temperatures {start} "
        f"about {number(reach[1])} MK, with beta up to {LARGEST_BETA:g}"
    )


def _without_temperature(plan: Plan) -> Plan:
    return replace(plan, fixed={key: x for key, x in plan.fixed.items() if key != TEMPERATURE})


def _first_miss(plan: Plan) -> Miss | None:
    while plan.conditions:
        dropped, plan = plan.last, plan.without_last_time()
        if reach := _reach(plan, dropped):
            return Miss(dropped, reach)
    return None


def _reach(plan: Plan, quantity: Timing | str) -> Range | None:
    """The range of a time or a parameter over the loops that fit; None if there are none."""

    def measure(loops: Loops) -> Real:
        if isinstance(quantity, str):
            return loops[quantity][:, np.newaxis]
        return loops.predict([quantity])[quantity.key][:, np.newaxis]

    space = Space(plan)
    if plan.freedom > 1:
        found = extremes(space, measure)
        return found and (found.least.item(), found.greatest.item())
    curves = [space.loops(arc.points) for arc in trace(space)]
    values = np.concatenate([[], *(measure(x)[space.is_allowed(x), 0] for x in curves)])
    return (float(np.fmin.reduce(values)), float(np.fmax.reduce(values))) if values.size else None


def _out_of_reach(plan: Plan, miss: Miss) -> str:
    timing, (least, most) = miss
    measured, order = plan.times[timing], list(plan.times)
    start = f"the {timing} of {number(measured)} s is out of reach: loops with this "
    start += listed(each for each in plan.used if order.index(each) < order.index(timing))
    if math.isinf(least):
        return f"{start} trap the sausage mode, so it does not decay"
    heat = " at any temperature" if timing == plan.thermometer else ""
    gap = ", but for a gap" if least < measured < most else ""
    text = f"{start} have {span([least, most])} s{heat}{gap}"
    if not (timing.is_period and plan.first.is_period) or timing == plan.thermometer:
        return text
    first = plan.times[plan.first]
    if timing.mode.kind != plan.first.mode.kind and timing.mode.kind != SAUSAGE:
        longer, shorter, ratios = (
            timing,
            plan.first,
            [measured / first, least / first, most / first],
        )
    else:
        longer, shorter, ratios = (
            plan.first,
            timing,
            [first / measured, first / most, first / least],
        )
    return (
        f"{text}. The {longer} is {number(ratios[0])} times the {shorter}, and loops have "
        f"{span(ratios[1:])}"
    )

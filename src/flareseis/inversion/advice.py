"""Say which further measurement would make an inversion's answer sharper."""

from collections.abc import Iterator

from flareseis.inversion.plan import Plan
from flareseis.loop.timings import KINK_DAMPING, KINK_PERIOD, SAUSAGE, TIMINGS
from flareseis.output.wording import listed
from flareseis.problem import Geometry, Problem
from flareseis.quantities import CONTRAST, SPEED
from flareseis.remarks.assumptions import missing_sizes

_FUNDAMENTALS = TIMINGS[:4]


def advice(problem: Problem, plan: Plan) -> Iterator[str]:
    if not plan.times:
        yield "Measure the period and damping time of either mode."
        return
    if problem.scale == SPEED and not problem.density:
        yield "The electron density would give the field strength."
    if plan.freedom:
        yield from _towards_one_loop(problem, plan)
    is_thin = problem.thin_ratio is not None
    if plan.used == [KINK_PERIOD] and plan.free and CONTRAST in plan.fixed and is_thin:
        yield "The step profile gives the one value of the textbook thin-tube formula."
    if problem.scale != SPEED and problem.geometry is Geometry.FREE:
        yield "The length or radius would give v_Ai."
    elif problem.scale != SPEED:
        yield f"The {'radius' if plan.first.mode.kind == SAUSAGE else 'length'} would give v_Ai."


def _towards_one_loop(problem: Problem, plan: Plan) -> Iterator[str]:
    unmeasured = [t for t in _FUNDAMENTALS if t.name not in problem.event.measurements]
    if not plan.family.has_resonance and KINK_DAMPING in unmeasured:
        unmeasured.remove(KINK_DAMPING)
    if len(plan.shape_times) == 1:
        partners = [t for t in unmeasured if any(t.mode == used.mode for used in plan.times)]
        helps = [f"the {timing}" for timing in partners]
        helps += ["an assumed contrast"] if CONTRAST in plan.free else []
        gain = "determine the loop" if plan.freedom == 1 else "narrow this to a curve"
        if either := listed(helps, "or"):
            yield f"{either[0].upper()}{either[1:]} would {gain}."
        return
    if plan.limits.keys() - {CONTRAST, "steepness"}:
        yield "A value in place of each limit would narrow this."
        return
    is_thin = problem.thin_ratio is not None
    options = [timing for timing in unmeasured if not is_thin or timing != KINK_PERIOD]
    wanted = listed([KINK_DAMPING] if KINK_DAMPING in options else options, "or")
    if is_thin:
        sizes = listed(missing_sizes(problem))
        wanted = f"{wanted}, with the {sizes}," if wanted else sizes
    yield f"The {wanted or 'contrast'} would single out points on the curve."

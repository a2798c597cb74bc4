"""How long a loop must be for its sausage mode to be treated as that of a thin one."""

from collections.abc import Sequence

import numpy as np

from flareseis.loop.model import Loops
from flareseis.loop.timings import Timing
from flareseis.problem import Problem
from flareseis.quantities import CONTRAST, THICKNESS
from flareseis.remarks import Remark

ALLOWED_ERROR = 0.1  # in a fitted time; the contrast is about proportional to the damping time
# kR sqrt(contrast - 1) at which the errors are found, from next to none to past the cutoff.
_SCALED_WAVENUMBERS = np.array([0.2, 0.45, 0.6, 0.75, 0.9, 1.1, 1.4, 2, 3, 5])
_EFFECTS = {
    "contrast": "the mode then leaks less, so the contrast comes out too high",
    "steepness": "the mode then leaks less, so the edge comes out wrong",
    "speed": "the period is then shorter, so v_Ai comes out too high",
}


def thin_loop_warning(problem: Problem, slenderness: float, affected: str) -> Remark:
    """`affected` is what the answer would get wrong: "contrast", "steepness" or "speed"."""
    length, radius = problem.event.length, problem.event.radius
    need = f"at least {slenderness:.3g} radii long"
    if radius and radius.has_value:
        need += f", which is {slenderness * radius.value / 1000:.3g} Mm"
    elif length and length.has_value:
        need += f", which needs a radius under {length.value / slenderness / 1000:.3g} Mm"
    return Remark(
        "thin-loop",
        f"The answer is for a thin loop, and holds to about {100 * ALLOWED_ERROR:g} % only if the "
        f"loop is {need}. Flare loops are often fatter: {_EFFECTS[affected]}. Give both the length "
        "and the radius.",
    )


def least_slenderness(thin: Loops, timings: Sequence[Timing]) -> float:
    """The L / radius below which a time of one of this flat array of loops is off by 10 %."""
    count, nodes = len(thin[CONTRAST]), len(_SCALED_WAVENUMBERS)
    repeated = thin.take(np.arange(count).repeat(nodes))
    kR = np.tile(_SCALED_WAVENUMBERS, count) / np.sqrt(repeated[CONTRAST] - 1)
    sizes = kR / repeated.changed({THICKNESS: 1.0}).kR(timings[0].mode)
    fat = repeated.changed({THICKNESS: sizes})
    errors = [np.abs(fat.rate(t) / thin.rate(t).repeat(nodes) - 1) for t in timings]
    worst = np.fmax.accumulate(np.max(errors, axis=0).reshape(count, nodes), axis=1)
    # The errors grow about as the square of the size.
    rows = zip(worst, sizes.reshape(count, nodes) ** 2, strict=True)
    return float(np.nanmin([np.interp(ALLOWED_ERROR, *row) for row in rows]) ** -0.5)

"""Solutions next to the place where a thick layer's kink jumps from one branch to another.

The jump can hide a piece of a curve from the grid. Where two periods give radius / L, it also lets
two values of that fit. Newton's method, from seeds on both sides, depends on neither.
"""

import numpy as np

from flareseis.arrays import Real
from flareseis.inversion.candidates import CONTRAST_RANGE, Candidates
from flareseis.inversion.roots import newton_roots
from flareseis.inversion.space import Plane
from flareseis.loop.model import LoopArray
from flareseis.loop.timings import KINK
from flareseis.profiles.base import KinkJump

_SEED_GRID = (41, 13)
_SEED_KR = np.linspace(0.7, 1.3, 7)  # round the jump, for a radius / L that is not known
_SEEDS = 24  # those that fit best
_THINNER = 0.8  # seeds reach down to this part of the steepness at which the jump begins
_LOG_SCALE = 8  # ln(radius / L) over this is of the size of the plane's coordinates


def may_jump(plane: Plane) -> bool:
    """Whether the curve rests on a kink mode that jumps somewhere in the plane.

    A sausage mode's own curve is smooth, and a jump along it is found by `scan.all_roots`.
    """
    plan, jump = plane.candidates.plan, _jump(plane.candidates)
    resting_on = [*plan.fitted[:2], *([plan.link] if plan.link else [])]
    kinks = [timing.mode for timing in resting_on if timing.mode.kind == KINK]
    if jump is None or not kinks:
        return False
    if not jump.kR:
        return True
    contrast = np.geomspace(*CONTRAST_RANGE, 5)
    loops = plane.candidates.loops(np.full_like(contrast, jump.steepness), contrast)
    return any((loops.kR(mode) > jump.kR).any() for mode in kinks)


def solutions_beside_jump(plane: Plane) -> LoopArray:
    """For a plan that determines the loop and `may_jump`."""
    candidates, plan = plane.candidates, plane.candidates.plan
    jump = _jump(candidates)
    assert jump
    grid = plane.grid(_SEED_GRID).ravel()
    grid = grid[plane.parameters(grid)[0] > _THINNER * jump.steepness]
    seeds = np.column_stack([grid.real, grid.imag])
    if plan.link:
        harmonic = max(t.mode.harmonic for t in plan.used if t.mode.kind == KINK)
        edge = candidates.loops(*plane.parameters(grid), 1.0).radius_over_R
        ratios = np.outer(edge, _SEED_KR) / (harmonic * np.pi)
        seeds = np.c_[seeds.repeat(len(_SEED_KR), axis=0), np.log(ratios.ravel()) / _LOG_SCALE]

    def loops_at(points: Real) -> LoopArray:
        ratio = np.exp(_LOG_SCALE * points[:, 2]) if plan.link else None
        return candidates.loops(*plane.parameters(points[:, 0] + 1j * points[:, 1]), ratio)

    def residuals(points: Real) -> Real:
        loops = loops_at(points)
        return np.column_stack([candidates.mismatch(timing, loops) for timing in plan.used[1:]])

    best = np.argsort(np.linalg.norm(residuals(seeds), axis=1))[:_SEEDS]
    roots = newton_roots(residuals, seeds[best], candidates.tolerance)
    return loops_at(roots[plane.depth(roots[:, 0] + 1j * roots[:, 1]) >= 0])


def _jump(candidates: Candidates) -> KinkJump | None:
    return candidates.family.hot_kink_jump if candidates.is_hot else candidates.family.kink_jump

"""The least and greatest values over all the loops that fit, where these form a surface or more.

The method is a pattern search. A grid of loops gives a first answer for each extreme. The loops a
step away from it along each axis are then tried, the best of them takes its place, and the step is
shortened. Newton's method puts every trial back on the surface. Since no derivative of the quantity
is used, this finds a smooth maximum, the corner of a range and the border of a limit alike.

Each quantity q has two goals, the maxima of -ln q and of ln q. All goals are sought at once, so
that a round takes few calls of the solvers, and each gains from the loops tried for the others.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.seismology.forward import LoopArray
from flareseis.seismology.inversion.newton import Roots, newton
from flareseis.seismology.inversion.space import ParameterSpace, bracketing_cells, distinct_corners

_TOLERANCE = 1e-5  # of the residuals
_STEPS = 0.16 / 4.0 ** np.arange(7)  # one for each round
_PATTERN = np.array([-3, -2, -1, 1, 2, 3]) / 4  # the moves along each axis, in steps
_REACH = 10  # steps that Newton's method may go to bring a trial back to the surface
_SETTLED = 3e-5  # the relative gain below which an extreme is left alone
_BESIDE_BORDER = 1.5  # times the least distance across the border at that place
_BISECTIONS = 8  # of that distance

#: The positive values of some loops, by (loop, quantity).
Measure = Callable[[LoopArray], Real]


class Extremes(NamedTuple):
    least: Real
    greatest: Real
    is_cut: bool  # whether some of the loops that were tried were not allowed


def extremes(space: ParameterSpace, measure: Measure) -> Extremes | None:
    """None if no loop fits."""
    roots = _from_grid(space)
    scores, allowed = _scores(space, measure, roots)
    if not allowed.any():
        return None
    is_cut = not allowed.all()
    if is_cut:
        border = _on_border(space, roots.take(allowed), roots.points[~allowed])
        roots = Roots._make(map(np.concatenate, zip(roots, border, strict=True)))
        scores = np.concatenate([scores, _scores(space, measure, border)[0]])
    best = _pattern_search(space, measure, roots.take(scores.argmax(axis=0)), scores.max(axis=0))
    minus_log_least, log_greatest = np.split(best, 2)
    return Extremes(np.exp(-minus_log_least), np.exp(log_greatest), is_cut)


def _pattern_search(space: ParameterSpace, measure: Measure, leaders: Roots, best: Real) -> Real:
    """The best score of each goal, starting from the loop that leads for it and from its score."""
    is_unsettled = np.isfinite(best)
    for step in _STEPS:
        goals = np.flatnonzero(is_unsettled)
        if not goals.size:
            break
        # One loop often leads for several goals.
        _, distinct, centre_of_goal = np.unique(
            leaders.points[goals], return_index=True, return_inverse=True, axis=0
        )
        trials, centre_of_trial = _trials(space, leaders.take(goals[distinct]), step)
        scores, allowed = _scores(space, measure, trials)
        if not allowed.size:
            break
        with np.errstate(invalid="ignore"):  # an end that is already open gains nothing
            gain = scores.max(axis=0) - best

        # Shorter steps can gain where this one did not: towards a border, or on a smooth maximum.
        is_at_border = np.isin(centre_of_goal, centre_of_trial[~allowed])
        is_unsettled[goals] = is_at_border | (gain[goals] > _SETTLED)
        if step == _STEPS[0]:
            is_unsettled[goals] |= ~_is_corner(space, leaders.points[goals])

        improved = gain > 0
        winners = trials.take(scores.argmax(axis=0)[improved])
        leaders.points[improved], leaders.jacobian[improved] = winners.points, winners.jacobian
        best = np.maximum(best, scores.max(axis=0))
        is_unsettled &= np.isfinite(best)
    return best


def _from_grid(space: ParameterSpace) -> Roots:
    """Loops that fit, all over the search range and on its edges."""
    cells = bracketing_cells(space)
    seeds = distinct_corners(cells.corners)
    fixed = _at_most(space.plan.degrees_of_freedom, space.on_edge(seeds))
    roots = newton(space, seeds, _TOLERANCE, fixed=fixed, needs_whole_jacobian=True)
    if not roots.found.any():
        roots = newton(space, cells.seeds, _TOLERANCE, fallback=space.at_zero_beta(cells.seeds))
    return roots.take(roots.found)


def _trials(space: ParameterSpace, centres: Roots, step: float) -> tuple[Roots, Index]:
    """Loops that fit, a little way along each axis; and the number of the centre of each."""
    directions = np.identity(len(space.axes))[: len(space.gridded)]
    moves = (step * _PATTERN[:, np.newaxis, np.newaxis] * directions).reshape(-1, len(space.axes))
    centre, move = np.indices((len(centres.points), len(moves))).reshape(2, -1)
    start = centres.points[centre]
    seeds = space.inside(start + moves[move])
    moved = seeds != start  # by (trial, axis)

    # The ways out of a corner are along the edges that meet there.
    may_move = space.on_edge(start) | ~_is_corner(space, start)[:, np.newaxis]
    is_useful = (moved & may_move).any(axis=1)
    centre, seeds, moved = centre[is_useful], seeds[is_useful], moved[is_useful]

    # A trial keeps its move, and stays on the edges that it is on.
    fixed = moved | _at_most(space.plan.degrees_of_freedom - 1, space.on_edge(seeds) & ~moved)
    jacobian = centres.jacobian[centre]
    trials = newton(space, seeds, _TOLERANCE, fixed=fixed, jacobian=jacobian, reach=_REACH * step)
    return trials, centre


def _on_border(space: ParameterSpace, allowed: Roots, forbidden: Real) -> Roots:
    """The last allowed loops on the way from each loop beside the border to the nearest beyond it.

    Steps along one axis at a time could not follow a border that runs aslant.
    """
    distances = np.linalg.norm(allowed.points[:, np.newaxis] - forbidden, axis=2)
    nearest = distances.argmin(axis=1)
    is_beside = distances.min(axis=1) <= _BESIDE_BORDER * distances.min(axis=0)[nearest]
    inside, outside = allowed.take(is_beside), forbidden[nearest[is_beside]]
    for _ in range(_BISECTIONS):
        seeds = (inside.points + outside) / 2
        fixed = _at_most(space.plan.degrees_of_freedom, space.on_edge(seeds))
        middle = newton(space, seeds, _TOLERANCE, fixed=fixed, jacobian=inside.jacobian)
        is_inside = space.are_allowed(middle)
        inside.points[is_inside] = middle.points[is_inside]
        outside[~is_inside] = seeds[~is_inside]
    return inside


def _scores(space: ParameterSpace, measure: Measure, roots: Roots) -> tuple[Real, Mask]:
    """The scores by (root, goal), and whether each root is an allowed loop. Others score -inf."""
    loops = space.loops(roots.points[roots.found])
    allowed = roots.found.copy()
    allowed[roots.found] = space.is_allowed(loops)
    with np.errstate(divide="ignore"):
        logs = np.log(measure(loops)[allowed[roots.found]])
    scores = np.full((len(allowed), 2 * logs.shape[1]), -np.inf)
    scores[allowed] = np.fmax(np.hstack([-logs, logs]), -np.inf)  # also in place of NaN
    return scores, allowed


def _is_corner(space: ParameterSpace, points: Real) -> Mask:
    return space.on_edge(points).sum(axis=1) >= space.plan.degrees_of_freedom


def _at_most(count: int, fixed: Mask) -> Mask:
    """The first so many of each row, since each condition needs an unknown that is not fixed."""
    return fixed & (fixed.cumsum(axis=1) <= count)

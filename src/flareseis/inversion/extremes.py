"""The least and greatest values over all the loops that fit, where these form a surface or more.

A grid of loops gives a first answer. Each extreme then looks round itself in ever shorter steps,
which finds a smooth maximum, the corner of a range and the border of a limit alike.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Mask, Real
from flareseis.inversion.roots import Roots, newton
from flareseis.inversion.space import Space
from flareseis.inversion.survey import distinct_corners, promising_cells
from flareseis.loop.model import Loops

_TOLERANCE = 1e-5
_STEPS = 0.16 / 4.0 ** np.arange(7)
_STENCIL = np.array([-3, -2, -1, 1, 2, 3]) / 4  # in steps
_BESIDE = 1.5  # times the least distance across the border at that place
_HALVINGS = 8
_LEAST_ROUNDS = 2  # for an extreme that may be a smooth one
_SETTLED = 3e-5  # the relative gain below which an extreme is left alone

#: The positive values of some loops, by (loop, quantity).
Measure = Callable[[Loops], Real]


class Extremes(NamedTuple):
    least: Real
    greatest: Real
    is_cut: bool  # whether some of the loops that were tried were not allowed


def extremes(space: Space, measure: Measure) -> Extremes | None:
    """None if no loop fits."""
    cells = promising_cells(space)
    seeds = distinct_corners(cells.corners)
    pinned = _first(space.on_edge(seeds), space.plan.freedom)
    roots = newton(space, seeds, _TOLERANCE, pinned=pinned, needs_all_slopes=True)
    if not roots.found.any():
        roots = newton(space, cells.seeds, _TOLERANCE, fallback=space.cooled(cells.seeds))
    roots = roots.take(roots.found)
    scores, allowed = _scores(space, measure, roots)
    if not allowed.any():
        return None
    if is_cut := not allowed.all():
        border = _on_border(space, roots.take(allowed), roots.points[~allowed])
        roots = Roots._make(map(np.concatenate, zip(roots, border, strict=True)))
        scores = np.concatenate([scores, _scores(space, measure, border)[0]])
    best, top = roots.take(scores.argmax(axis=0)), scores.max(axis=0)
    searching = np.isfinite(top)

    for rounds, step in enumerate(_STEPS, start=1):
        if not searching.any():
            break
        goals = np.flatnonzero(searching)
        _, first, owner = np.unique(best.points[goals], True, True, axis=0)
        tried, centre = _neighbours(space, best.take(goals[first]), step)
        scores, allowed = _scores(space, measure, tried)
        if not allowed.size:
            break
        at_border = np.isin(owner, centre[~allowed])
        with np.errstate(invalid="ignore"):  # an end that is already open gains nothing
            gain = scores.max(axis=0) - top
        may_be_smooth = ~_is_corner(space, best.points[goals]) & (rounds < _LEAST_ROUNDS)
        searching[goals] = at_border | may_be_smooth | (gain[goals] > _SETTLED)
        improved, winners = gain > 0, tried.take(scores.argmax(axis=0))
        best.points[improved] = winners.points[improved]
        best.slopes[improved] = winners.slopes[improved]
        top = np.maximum(top, scores.max(axis=0))
        searching &= np.isfinite(top)
    lows, highs = np.split(top, 2)
    return Extremes(np.exp(-lows), np.exp(highs), is_cut)


def _on_border(space: Space, allowed: Roots, others: Real) -> Roots:
    """The last allowed loops on the way from each loop beside the border to the nearest beyond it.

    Steps along one axis at a time could not follow a border that runs aslant.
    """
    distances = np.linalg.norm(allowed.points[:, np.newaxis] - others, axis=2)
    nearest = distances.argmin(axis=1)
    is_beside = distances.min(axis=1) <= _BESIDE * distances.min(axis=0)[nearest]
    inside, outside = allowed.take(is_beside), others[nearest[is_beside]]
    for _ in range(_HALVINGS):
        seeds = (inside.points + outside) / 2
        pinned = _first(space.on_edge(seeds), space.plan.freedom)
        middle = newton(space, seeds, _TOLERANCE, pinned=pinned, slopes=inside.slopes)
        passed = middle.found.copy()
        passed[middle.found] = space.is_allowed(space.loops(middle.points[middle.found]))
        inside.points[passed], outside[~passed] = middle.points[passed], seeds[~passed]
    return inside


def _scores(space: Space, measure: Measure, roots: Roots) -> tuple[Real, Mask]:
    """-ln and ln of each quantity, so that all are sought as maxima; -inf for no allowed loop."""
    loops = space.loops(roots.points[roots.found])
    allowed = roots.found.copy()
    allowed[roots.found] = space.is_allowed(loops)
    with np.errstate(divide="ignore"):
        logs = np.log(measure(loops)[allowed[roots.found]])
    scores = np.full((len(allowed), 2 * logs.shape[1]), -np.inf)
    scores[allowed] = np.fmax(np.hstack([-logs, logs]), -np.inf)
    return scores, allowed


def _neighbours(space: Space, centres: Roots, step: float) -> tuple[Roots, np.ndarray]:
    """Loops that fit, a little way along each axis; and the number of the centre of each."""
    axes = np.identity(len(space.axes))[: len(space.surveyed)]
    moves = (step * _STENCIL[:, np.newaxis, np.newaxis] * axes).reshape(-1, len(space.axes))
    centre, move = np.indices((len(centres.points), len(moves))).reshape(2, -1)
    start = centres.points[centre]
    seeds = space.inside(start + moves[move])
    moved = seeds != start
    # The ways out of a corner are along the edges that meet there.
    is_open = space.on_edge(start) | ~_is_corner(space, start)[:, np.newaxis]
    centre, seeds, moved = (x[(moved & is_open).any(axis=1)] for x in (centre, seeds, moved))
    pinned = moved | _first(space.on_edge(seeds) & ~moved, space.plan.freedom - 1)
    slopes = centres.slopes[centre]
    return newton(space, seeds, _TOLERANCE, pinned=pinned, slopes=slopes, reach=10 * step), centre


def _is_corner(space: Space, points: Real) -> Mask:
    return space.on_edge(points).sum(axis=1) >= space.plan.freedom


def _first(wanted: Mask, count: int) -> Mask:
    """At most so many in each row, since each condition needs an unknown that is not pinned."""
    return wanted & (wanted.cumsum(axis=1) <= count)

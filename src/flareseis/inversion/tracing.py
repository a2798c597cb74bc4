"""Trace the curves of the loops that fit a plan with one degree of freedom.

A curve may be steep, fold back or come in pieces, so the whole search range is surveyed for it.
"""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.inversion.continuation import ROUGH_TOLERANCE, STRIDE, Continuation, Node
from flareseis.inversion.roots import newton
from flareseis.inversion.space import Space
from flareseis.inversion.survey import Cells, distinct_corners, promising_cells

CURVE_POINTS = 65
_CURVE_TOLERANCE = 3e-6  # the last step of Newton's method then leaves about 1e-7
_LENGTH_PER_RADIAN = 0.1  # so that bends get more points
_CUT_PARTS, _CUT_ROUNDS = 8, 5  # the place of a limit is found to 1 / 8^5 of the points' spacing


class Arc(NamedTuple):
    """Points in order along a curve, and the slopes of the residuals at each."""

    points: Real
    slopes: Real

    def take(self, which: Index | Mask | slice) -> "Arc":
        return Arc(self.points[which], self.slopes[which])

    def between(self, places: Real) -> "Arc":
        """By linear interpolation, at fractional indices."""
        before = np.clip(places.astype(int), 0, max(len(self.points) - 2, 0))
        start, end = self.take(before), self.take(np.minimum(before + 1, len(self.points) - 1))
        share = (places - before)[:, np.newaxis]
        return Arc(
            start.points + share * (end.points - start.points),
            start.slopes + share[..., np.newaxis] * (end.slopes - start.slopes),
        )


def trace(space: Space, count: int = CURVE_POINTS) -> list[Arc]:
    """The pieces of the curve, each of about `count` evenly spaced points."""
    if not space.conditions:
        return [Arc(np.linspace(space.low, space.high, count), np.empty((count, 0, 1)))]
    cells, continuation = promising_cells(space), Continuation(space)
    seeds = _thinned(cells.seeds[np.argsort(~cells.is_crossed, kind="stable")])
    continuation.follow(newton(space, seeds, ROUGH_TOLERANCE, fallback=space.cooled(seeds)))
    # Beside a jump or a refusal, a piece can be too short to have had a seed of its own.
    seeds = distinct_corners(cells.corners[_troubled(cells, continuation)])
    continuation.follow(newton(space, seeds, ROUGH_TOLERANCE, reach=2 * STRIDE))

    rough = [_evenly_spaced(chain, count) for chain in continuation.chains()]
    if not rough:
        return []
    exact, found = polished(space, Arc(*map(np.concatenate, zip(*rough, strict=True))))
    numbers = np.repeat(np.arange(len(rough)), [len(arc.points) for arc in rough])
    return [exact.take(found & (numbers == number)) for number in np.unique(numbers[found])]


def polished(space: Space, arc: Arc) -> tuple[Arc, Mask]:
    """The nearest points of the curve, and whether each was found. An end stays on its edge."""
    pinned = space.on_edge(arc.points)
    pinned &= pinned.sum(axis=1, keepdims=True) == 1  # in a corner it may take either
    roots = newton(
        space, arc.points, _CURVE_TOLERANCE, pinned=pinned, slopes=arc.slopes, reach=STRIDE
    )
    return Arc(roots.points, roots.slopes), roots.found


def last_allowed(space: Space, arc: Arc, inside: int, outside: int) -> Real:
    """The point at which the loops stop being allowed, between two neighbours on an arc."""
    point, start, width = arc.points[inside], float(inside), float(outside - inside)
    for _ in range(_CUT_ROUNDS):
        width /= _CUT_PARTS
        between, found = polished(space, arc.between(start + width * np.arange(1, _CUT_PARTS)))
        allowed = found.copy()
        allowed[found] = space.is_allowed(space.loops(between.points[found]))
        if passed := int(allowed.cumprod().sum()):
            point, start = between.points[passed - 1], start + passed * width
    return point


def _thinned(seeds: Real) -> Real:
    """Without those that are close to an earlier one."""
    is_close = np.linalg.norm(seeds[:, np.newaxis] - seeds, axis=2) < STRIDE / 2
    keep = np.ones(len(seeds), bool)
    for number in range(len(seeds)):
        if keep[number]:
            keep[number + 1 :] &= ~is_close[number, number + 1 :]
    return seeds[keep]


def _troubled(cells: Cells, continuation: Continuation) -> Mask:
    """The cells near a point where a curve was lost, and those that a curve should have crossed."""
    low, high = np.fmin.reduce(cells.corners, axis=1), np.fmax.reduce(cells.corners, axis=1)

    def are_near(nodes: list[Node], distance: float) -> Mask:
        points = np.reshape([node.point for node in nodes], (-1, 1, low.shape[1]))
        return ((low - distance < points) & (points < high + distance)).all(axis=2).any(axis=0)

    is_missed = cells.is_crossed & ~are_near(continuation.nodes, STRIDE)
    return is_missed | are_near(continuation.lost, STRIDE / 4)


def _evenly_spaced(chain: list[Node], count: int) -> Arc:
    """By cubic Hermite interpolation between the nodes."""
    nodes = Arc(np.array([node.point for node in chain]), np.array([node.slopes for node in chain]))
    if len(chain) == 1:
        return nodes
    tangents, chords = np.array([node.tangent for node in chain]), np.diff(nodes.points, axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    turns = np.linalg.norm(np.diff(tangents, axis=0), axis=1)
    measure = np.append(0, np.cumsum(lengths + _LENGTH_PER_RADIAN * turns))
    places = np.interp(np.linspace(0, measure[-1], count), measure, np.arange(len(chain)))
    link = np.minimum(places.astype(int), len(chords) - 1)
    t, length = (places - link)[:, np.newaxis], lengths[link, np.newaxis]
    leaving, arriving = (length * tangents[link + end] - chords[link] for end in (0, 1))
    straight = nodes.between(places)
    bow = t * (1 - t) * ((1 - t) * leaving - t * arriving)
    return straight._replace(points=straight.points + bow)

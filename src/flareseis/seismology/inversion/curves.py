"""Trace the curves of the loops that fit a plan with one degree of freedom, by continuation.

A curve may be steep, fold back or come in pieces, so it is seeded over the whole search range. A
call of the solvers costs as much as dozens of loops, so no curve is followed from end to end. Every
known point steps forwards and backwards at once, until it meets the next one, reaches the edge of
the box, or is lost where the mode jumps or the solver fails.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flareseis.arrays import Index, Mask, Real
from flareseis.seismology.inversion.newton import Roots, System, newton
from flareseis.seismology.inversion.space import (
    Cells,
    ParameterSpace,
    bracketing_cells,
    distinct_corners,
)

#: The residual to which the points are found. They only guide the final, finer ones.
ROUGH_TOLERANCE = 1e-3
STRIDE = 0.12
_SHORTEST_STRIDE = 4e-4
_LONGEST_LINK = 1.7 * STRIDE
# A link may turn by this many radians from the tangents at its ends. A short one may turn further,
# as at a corner, if it misses their lines by less than this distance.
_GENTLE_TURN, _SHARPEST_TURN, _SMALL_MISS = 0.22, 1.3, 0.002
_MAX_ROUNDS = 80
FORWARDS, BACKWARDS = 1, -1


@dataclass(eq=False)
class Node:
    """A point of a curve. Its sides go by their direction along the tangent."""

    point: Real
    jacobian: Real
    tangent: Real
    neighbours: dict[int, "Node"] = field(default_factory=dict)
    strides: dict[int, float] = field(default_factory=dict)  # of the sides that are still open


class Continuation:
    """The nodes that are known of a system's curves, linked as far as they have met."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.nodes: list[Node] = []
        #: The points at which a curve broke off inside the box.
        self.lost: list[Node] = []

    def follow(self, roots: Roots) -> None:
        """Add the curves through these points, as far as they are not known yet."""
        for node in _nodes(roots.take(roots.found)):
            if not self._is_known(node):
                node.strides = {FORWARDS: STRIDE, BACKWARDS: STRIDE}
                self.nodes.append(node)
        for _ in range(_MAX_ROUNDS):
            for node, side in self._open_sides():
                self._look_ahead(node, side)
            if not self._step(self._open_sides()):
                return

    def chains(self) -> list[list[Node]]:
        """The curves in order. A closed one ends with its first node again."""
        chains: list[list[Node]] = []
        for first in sorted(self.nodes, key=lambda node: BACKWARDS in node.neighbours):
            if any(first in chain for chain in chains):
                continue
            chain = [first]
            while FORWARDS in chain[-1].neighbours and first not in chain[1:]:
                chain.append(chain[-1].neighbours[FORWARDS])
            chains.append(chain)
        return chains

    def _open_sides(self) -> list[tuple[Node, int]]:
        return [(node, side) for node in self.nodes for side in node.strides]

    def _is_known(self, new: Node) -> bool:
        """Whether it lies on a link, or so close to a node that it adds nothing."""
        for node in self.nodes:
            offset = new.point - node.point
            distance = float(np.linalg.norm(offset))
            if distance > _LONGEST_LINK or new.tangent @ node.tangent < 0:
                continue
            side = FORWARDS if offset @ node.tangent > 0 else BACKWARDS
            covered = STRIDE / 3 if side in node.strides else 2 * _SHORTEST_STRIDE
            if side in node.neighbours:
                covered = float(np.linalg.norm(node.neighbours[side].point - node.point))
            if distance < _SHORTEST_STRIDE or (
                distance < covered and _can_link(node, side, new, leeway=2)
            ):
                return True
        return False

    def _look_ahead(self, node: Node, side: int) -> None:
        """Link to the nearest node ahead if the way there is plain; if not, stop short of it."""
        if side not in node.strides:
            return
        offsets = np.array([other.point for other in self.nodes]) - node.point
        distances = np.linalg.norm(offsets, axis=1)
        is_ahead = side * offsets @ node.tangent > distances * np.cos(3 * _turn_limit(distances))
        is_ahead &= side * offsets @ node.tangent > 0
        is_ahead &= np.array([other.tangent for other in self.nodes]) @ node.tangent > 0
        distances[~is_ahead] = np.inf
        distance, other = distances.min(), self.nodes[distances.argmin()]
        if distance > _LONGEST_LINK or not _can_link(node, side, other):
            node.strides[side] = min(node.strides[side], max(distance / 2.5, _SHORTEST_STRIDE))
        elif -side in other.neighbours:  # it has run into a curve that is known already
            del node.strides[side]
        else:
            _link(node, side, other)

    def _step(self, sides: list[tuple[Node, int]]) -> bool:
        """Predict along each tangent and correct by Newton's method. False if none is left."""
        low, high = self._system.low, self._system.high
        walkers, predicted, fixed, lengths = [], [], [], []
        for node, side in sides:
            heading = side * node.tangent
            room = np.abs(np.where(heading > 0, high, low) - node.point) / (np.abs(heading) + 1e-12)
            length = min(node.strides[side], room.min())
            if length < 1e-9:  # at the edge of the box
                del node.strides[side]
                continue
            walkers.append((node, side))
            predicted.append(node.point + length * heading)
            fixed.append(room <= length)
            lengths.append(length)
        if not walkers:
            return False
        reach = np.array(lengths) / 2 + _SMALL_MISS
        roots = newton(
            self._system,
            np.array(predicted),
            ROUGH_TOLERANCE,
            fixed=np.array(fixed),
            reach=reach,
            needs_whole_jacobian=True,
        )
        corrected = iter(_nodes(roots.take(roots.found)))
        for (node, side), length, found in zip(walkers, lengths, roots.found, strict=True):
            self._advance(node, side, length, next(corrected) if found else None)
        return True

    def _advance(self, node: Node, side: int, length: float, new: Node | None) -> None:
        if new and (_can_link(node, side, new) or length < _SHORTEST_STRIDE):
            new.strides[side] = min(1.5 * node.strides[side], STRIDE)
            _link(node, side, new)
            self.nodes.append(new)
        elif length > _SHORTEST_STRIDE:
            node.strides[side] = length / 3
        else:
            del node.strides[side]
            self.lost.append(node)


def _nodes(roots: Roots) -> list[Node]:
    """Tangents are signed by det(jacobian, tangent) > 0.

    That sign is the same all along a curve, and opposite on the two arms of a narrow bend, so that
    these are never taken for one.
    """
    rows = roots.jacobian / (np.linalg.norm(roots.jacobian, axis=2, keepdims=True) + 1e-300)
    tangents = np.linalg.svd(rows)[2][:, -1:]
    signs = np.where(np.linalg.det(np.concatenate([rows, tangents], axis=1)) < 0, -1, 1)
    return list(map(Node, roots.points, roots.jacobian, signs[:, np.newaxis] * tangents[:, 0]))


def _turn_limit(distance: Real | float) -> Real:
    return np.clip(_SMALL_MISS / (distance + 1e-300), _GENTLE_TURN, _SHARPEST_TURN)


def _can_link(node: Node, side: int, other: Node, leeway: float = 1) -> bool:
    chord = side * (other.point - node.point)
    length = float(np.linalg.norm(chord))
    least = length * np.cos(min(leeway * float(_turn_limit(length)), _SHARPEST_TURN))
    return bool(min(chord @ node.tangent, chord @ other.tangent) > least)


def _link(node: Node, side: int, other: Node) -> None:
    node.neighbours[side], other.neighbours[-side] = other, node
    del node.strides[side]
    other.strides.pop(-side, None)


CURVE_POINTS = 65
_CURVE_TOLERANCE = 3e-6  # the last step of Newton's method then leaves about 1e-7
_LENGTH_PER_RADIAN = 0.1  # so that bends get more points
_CUT_PARTS, _CUT_ROUNDS = 8, 5  # the place of a limit is found to 1 / 8^5 of the points' spacing


class Arc(NamedTuple):
    """Points in order along a curve, and the Jacobian of the residuals at each."""

    points: Real
    jacobian: Real

    def take(self, which: Index | Mask | slice) -> "Arc":
        return Arc(self.points[which], self.jacobian[which])

    def between(self, places: Real) -> "Arc":
        """By linear interpolation, at fractional indices."""
        before = np.clip(places.astype(int), 0, max(len(self.points) - 2, 0))
        start, end = self.take(before), self.take(np.minimum(before + 1, len(self.points) - 1))
        share = (places - before)[:, np.newaxis]
        return Arc(
            start.points + share * (end.points - start.points),
            start.jacobian + share[..., np.newaxis] * (end.jacobian - start.jacobian),
        )


def trace(space: ParameterSpace, count: int = CURVE_POINTS) -> list[Arc]:
    """The pieces of the curve, each of about `count` evenly spaced points."""
    if not space.conditions:
        return [Arc(np.linspace(space.low, space.high, count), np.empty((count, 0, 1)))]
    cells, continuation = bracketing_cells(space), Continuation(space)
    seeds = _thinned(cells.seeds[np.argsort(~cells.is_crossed, kind="stable")])
    continuation.follow(newton(space, seeds, ROUGH_TOLERANCE, fallback=space.at_zero_beta(seeds)))
    # Beside a jump or a solver failure, a piece can be too short to have had a seed of its own.
    seeds = distinct_corners(cells.corners[_troubled(cells, continuation)])
    continuation.follow(newton(space, seeds, ROUGH_TOLERANCE, reach=2 * STRIDE))

    rough = [_evenly_spaced(chain, count) for chain in continuation.chains()]
    if not rough:
        return []
    roots = _polished(space, Arc(*map(np.concatenate, zip(*rough, strict=True))))
    exact, found = Arc(roots.points, roots.jacobian), roots.found
    numbers = np.repeat(np.arange(len(rough)), [len(arc.points) for arc in rough])
    return [exact.take(found & (numbers == number)) for number in np.unique(numbers[found])]


def _polished(space: ParameterSpace, arc: Arc) -> Roots:
    """The nearest points of the curve. An end stays on its edge."""
    fixed = space.on_edge(arc.points)
    fixed &= fixed.sum(axis=1, keepdims=True) == 1  # in a corner it may take either
    return newton(
        space, arc.points, _CURVE_TOLERANCE, fixed=fixed, jacobian=arc.jacobian, reach=STRIDE
    )


def last_allowed(space: ParameterSpace, arc: Arc, inside: int, outside: int) -> Real:
    """The point at which the loops stop being allowed, between two neighbours on an arc."""
    point, start, width = arc.points[inside], float(inside), float(outside - inside)
    for _ in range(_CUT_ROUNDS):
        width /= _CUT_PARTS
        between = _polished(space, arc.between(start + width * np.arange(1, _CUT_PARTS)))
        allowed_so_far = np.logical_and.accumulate(space.are_allowed(between))
        if passed := int(np.count_nonzero(allowed_so_far)):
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
    nodes = Arc(
        np.array([node.point for node in chain]), np.array([node.jacobian for node in chain])
    )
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

"""Follow the curves of zeros of a system that has one unknown more than it has conditions.

A call of the solvers costs as much as dozens of loops, so no curve is followed from end to end.
Every known point steps forwards and backwards at once, until it meets the next one, reaches the
edge of the box, or is lost where the mode jumps or is refused.
"""

from dataclasses import dataclass, field

import numpy as np

from flareseis.arrays import Real
from flareseis.inversion.roots import Roots, System, newton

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
    slopes: Real
    tangent: Real
    neighbours: dict[int, "Node"] = field(default_factory=dict)
    strides: dict[int, float] = field(default_factory=dict)  # of the sides that are still open


class Continuation:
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
                distance < covered and _can_link(node, side, new, 2)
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
        walkers, predicted, pinned, lengths = [], [], [], []
        for node, side in sides:
            heading = side * node.tangent
            room = np.abs(np.where(heading > 0, high, low) - node.point) / (np.abs(heading) + 1e-12)
            length = min(node.strides[side], room.min())
            if length < 1e-9:  # at the edge of the box
                del node.strides[side]
                continue
            walkers.append((node, side))
            predicted.append(node.point + length * heading)
            pinned.append(room <= length)
            lengths.append(length)
        if not walkers:
            return False
        reach = np.array(lengths) / 2 + _SMALL_MISS
        roots = newton(
            self._system,
            np.array(predicted),
            ROUGH_TOLERANCE,
            pinned=np.array(pinned),
            reach=reach,
            needs_all_slopes=True,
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
    """Tangents are signed by det(slopes, tangent) > 0.

    That sign is the same all along a curve, and opposite on the two arms of a narrow bend, so that
    these are never taken for one.
    """
    rows = roots.slopes / (np.linalg.norm(roots.slopes, axis=2, keepdims=True) + 1e-300)
    tangents = np.linalg.svd(rows)[2][:, -1:]
    signs = np.where(np.linalg.det(np.concatenate([rows, tangents], axis=1)) < 0, -1, 1)
    return list(map(Node, roots.points, roots.slopes, signs[:, np.newaxis] * tangents[:, 0]))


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

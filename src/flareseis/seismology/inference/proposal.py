"""A proposal density on the unit cube that follows a likelihood exp(-|r(x)|^2 / 2).

The cube is cut into boxes, each of which carries the residuals r at its corners. Boxes are halved
where they may hold posterior mass and the likelihood varies across them. New corners are solved
for until linear interpolation has proved good enough, and are interpolated from then on, which
makes a thin, curved ridge cheap to resolve. The density is constant in each box and positive in
all, so its faults cost an importance sampler precision but do not bias it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp

from flareseis.arrays import Index, Mask, Real

HUGE = 1e6  # stands for an infinite residual
_TRUSTED = 0.3  # interpolation error in the log likelihood
_FIRST_CUTS = (0, 1, 2, 0, 1, 2, 0, 1, 0, 1)  # an even grid of 16 x 16 x 4 to start from
_EVEN_ENOUGH = 0.04  # relative variance of the importance weights
_SOLVE_COST = 30  # of a halving that needs new solutions, in interpolated halvings
_LEAST_GROWTH = 2  # of the solved points beyond the first grid, which alone finds no thin ridge
_MAX_ROUNDS = 80
_DEFENSIVE = 0.02  # share of the draws that are spread evenly
#: Points (point, axis) to residuals (point, component), which are NaN where they are unknown.
Residuals = Callable[[Real], Real]


class Boxes(NamedTuple):
    origin: Real  # (box, axis)
    size: Real  # (box, axis)
    error: Real  # (box, axis, component): of linear interpolation along each axis
    corners: Real  # (box, 2, ..., 2, component)

    def take(self, which: Index) -> "Boxes":
        return Boxes(*(array[which] for array in self))


class BoxMass(NamedTuple):
    log_mass: Real
    log_variance: Real  # what the box may add to the variance of the weights
    axis: Index  # along which to halve next
    needs_solving: Mask


def halves(boxes: Boxes, axis: int, solved: Mask, exact: Real) -> tuple[Boxes, Boxes]:
    """Both halves of each box. `exact` holds the middle faces of those that were `solved`."""
    start, end = np.moveaxis(boxes.corners, axis + 1, 0)
    middle = (start + end) / 2
    miss = np.nan_to_num(np.abs(exact - middle[solved]), nan=1)
    middle[solved] = exact
    size, error = boxes.size.copy(), boxes.error.copy()
    size[:, axis] /= 2
    # Halving divides the error by 4 where r is smooth, and by 2 at a kink.
    error[solved, axis] = miss.max(axis=tuple(range(1, miss.ndim - 1))) / 3
    shifted = boxes.origin.copy()
    shifted[:, axis] += size[:, axis]
    return (
        Boxes(boxes.origin, size, error, np.stack([start, middle], axis=axis + 1)),
        Boxes(shifted, size, error, np.stack([middle, end], axis=axis + 1)),
    )


def estimate_mass(boxes: Boxes) -> BoxMass:
    """Bracket |r| in each box; from that, estimate its mass and how much halving it would help."""
    count, axes = boxes.size.shape
    r = boxes.corners.reshape(count, 2**axes, -1)
    unknown = np.isnan(r).any(axis=-1, keepdims=True)
    known_mean = np.where(unknown, 0, r).sum(axis=1) / np.maximum((~unknown).sum(axis=1), 1)
    known_mean[unknown.sum(axis=(1, 2)) == 2**axes] = HUGE
    r = np.where(unknown, known_mean[:, None], r)

    # Two lower bounds over the corners' convex hull: by components, and along the mean residual.
    # A large error is itself poorly known, and too little slack would lose a ridge for good.
    slack = (boxes.error * (1 + 3 * np.minimum(boxes.error, 1))).sum(axis=1)
    outside = np.maximum(np.maximum(r.min(axis=1), -r.max(axis=1)) - slack, 0)
    direction = known_mean / (np.linalg.norm(known_mean, axis=-1, keepdims=True) + 1e-300)
    along = np.einsum("bcr,br->bc", r, direction).min(axis=1) - (np.abs(direction) * slack).sum(1)
    least = np.maximum(np.linalg.norm(outside, axis=-1), along)
    most = np.clip(np.linalg.norm(r, axis=-1).max(axis=1), least + 1e-3, least + 10)

    log_volume = np.log(boxes.size).sum(axis=1)
    # The mean of the likelihood, were |r| spread evenly between its bounds
    near, far = log_ndtr(-least), log_ndtr(-most)
    log_mean = near + np.log(-np.expm1(far - near) * np.sqrt(2 * np.pi) / (most - least))
    variance = np.minimum(((most**2 - least**2) / 2) ** 2 / 12, 1)

    cube = r.reshape(boxes.corners.shape)
    change = np.stack([_change(cube, axis, known_mean) for axis in range(axes)], axis=1)
    error = np.linalg.norm(boxes.error, axis=-1)
    needs_solving = error.max(axis=1) * (1 + least) > _TRUSTED
    return BoxMass(
        log_volume + log_mean,
        log_volume - least**2 / 2 + np.log(variance),
        np.where(needs_solving, error.argmax(axis=1), change.argmax(axis=1)),
        needs_solving,
    )


def _change(corners: Real, axis: int, mean: Real) -> Real:
    """About how much the log likelihood changes along an axis, to second order."""
    step = np.diff(corners, axis=axis + 1).reshape(len(mean), -1, mean.shape[-1])
    slope = np.abs(np.einsum("ber,br->be", step, mean))
    return (slope + np.einsum("ber,ber->be", step, step)).max(axis=1)


class _Cut(NamedTuple):
    """Boxes halved along an axis: lower halves keep their numbers, upper halves get new ones."""

    axis: int
    lower: Index
    upper: Index


class Proposal:
    """Refines on construction, within `max_boxes` and about `max_solves` evaluated points."""

    def __init__(
        self,
        residuals: Residuals,
        axes: int,
        max_boxes: int,
        max_solves: int,
        main_axes: int | None = None,
    ) -> None:
        """Axes beyond the main ones are halved only as far as the residuals ask for it."""
        self._residuals = residuals
        self._solved: dict[bytes, Real] = {}
        self._cuts: list[_Cut] = []
        self._offsets = np.moveaxis(np.indices((2,) * axes, float), 0, -1)
        main = axes if main_axes is None else main_axes
        first_cuts = [*range(min(main, 3), axes), *(axis for axis in _FIRST_CUTS if axis < main)]
        nodes = [np.linspace(0, 1, 2 ** first_cuts.count(axis) + 1) for axis in range(axes)]
        self._solve(np.stack(np.meshgrid(*nodes), axis=-1))  # in one call of the solvers
        corners = self._solve(self._offsets[None])
        no_error = np.zeros((1, axes, corners.shape[-1]))
        self._boxes = Boxes(np.zeros((1, axes)), np.ones((1, axes)), no_error, corners)
        self._box_mass = estimate_mass(self._boxes)
        for axis in first_cuts:
            count = len(self._boxes.size)
            self._halve(np.arange(count), np.full(count, axis), solve=np.ones(count, bool))
        self._refine(max_boxes, max(max_solves, _LEAST_GROWTH * len(self._solved)))

        self._volume = self._boxes.size.prod(axis=1)
        share = np.exp(self._box_mass.log_mass - self._box_mass.log_mass.max())
        self._mass = (1 - _DEFENSIVE) * share / share.sum() + _DEFENSIVE * self._volume

    def draw(self, uniform: Real) -> tuple[Real, Real]:
        """Map uniform points to points of this density; also return ln(density) at each.

        A point picks its half at each cut, and that coordinate is stretched back to [0, 1], which
        keeps a low-discrepancy set evenly spread.
        """
        mass, lower_shares = self._mass.copy(), []
        for cut in reversed(self._cuts):
            both = mass[cut.lower] + mass[cut.upper]
            lower_shares.append(mass[cut.lower] / both)
            mass[cut.lower] = both
        u, box = uniform.copy(), np.zeros(len(uniform), np.intp)
        for cut, shares in zip(self._cuts, reversed(lower_shares), strict=True):
            slot = np.full(len(mass), -1)
            slot[cut.lower] = np.arange(len(shares))
            points = np.flatnonzero(slot[box] >= 0)
            slots = slot[box[points]]
            share, along = shares[slots], u[points, cut.axis]
            up = along >= share
            start, extent = np.where(up, share, 0), np.where(up, 1 - share, share)
            u[points, cut.axis] = (along - start) / extent
            box[points[up]] = cut.upper[slots[up]]
        x = self._boxes.origin[box] + self._boxes.size[box] * u
        return x, np.log(self._mass[box] / self._volume[box])

    def _refine(self, max_boxes: int, max_solves: int) -> None:
        for _ in range(_MAX_ROUNDS):
            mass = self._box_mass
            count, solve = len(mass.axis), mass.needs_solving
            allowed = np.flatnonzero(~solve | (len(self._solved) < max_solves))
            log_variance = mass.log_variance[allowed] - logsumexp(mass.log_mass)
            if not allowed.size or logsumexp(log_variance) < np.log(_EVEN_ENOUGH):
                return
            gain = log_variance - np.log(np.where(solve[allowed], _SOLVE_COST, 1))
            worthwhile = np.sum(gain > min(logsumexp(gain), 0) - np.log(3 * count))
            which = allowed[np.argsort(-gain, kind="stable")]
            which = which[: min(worthwhile, count // 2, max_boxes - count)]
            if not which.size:
                return
            self._halve(which, mass.axis[which], solve[which])

    def _halve(self, which: Index, axes: Index, solve: Mask) -> None:
        groups = {int(axis): axes == axis for axis in np.unique(axes)}
        faces = {
            axis: self._middle_face(self._boxes.take(which[group & solve]), axis)
            for axis, group in groups.items()
        }
        # One solver call for all axes, since a call costs as much as dozens of points.
        self._solve(np.concatenate([face.reshape(-1, face.shape[-1]) for face in faces.values()]))
        for axis, group in groups.items():
            chosen, count = which[group], len(self._boxes.size)
            exact = self._solve(faces[axis])
            lower, upper = halves(self._boxes.take(chosen), axis, solve[group], exact)
            self._cuts.append(_Cut(axis, chosen, count + np.arange(len(chosen))))
            self._boxes = Boxes(*_replaced(self._boxes, chosen, lower, upper))
            masses = estimate_mass(lower), estimate_mass(upper)
            self._box_mass = BoxMass(*_replaced(self._box_mass, chosen, *masses))

    def _middle_face(self, boxes: Boxes, axis: int) -> Real:
        offsets = self._offsets.mean(axis=axis)
        shape = (len(boxes.size), *(1,) * (offsets.ndim - 1), offsets.shape[-1])
        return boxes.origin.reshape(shape) + boxes.size.reshape(shape) * offsets

    def _solve(self, points: Real) -> Real:
        """The residuals at points (..., axis). Neighbours share corners, so each is kept."""
        flat = points.reshape(-1, points.shape[-1])
        keys = [point.tobytes() for point in flat]
        new = {key: row for row, key in enumerate(keys) if key not in self._solved}
        if new:
            found = np.clip(self._residuals(flat[list(new.values())]), -HUGE, HUGE)
            self._solved.update(zip(new, found, strict=True))
        components = len(next(iter(self._solved.values())))
        return np.array([self._solved[key] for key in keys]).reshape(*points.shape[:-1], components)


def _replaced(old: tuple, which: Index, lower: tuple, upper: tuple) -> list[np.ndarray]:
    """Each array with the lower halves in the place of their boxes, and the upper ones added."""
    arrays = [np.concatenate(pair) for pair in zip(old, upper, strict=True)]
    for array, rows in zip(arrays, lower, strict=True):
        array[which] = rows
    return arrays

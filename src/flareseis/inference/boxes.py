"""Boxes that carry residuals r at their corners, and bounds on exp(-|r|^2 / 2) within them."""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from flareseis.arrays import Index, Mask, Real

HUGE = 1e6  # stands for an infinite residual
_TRUSTED = 0.3  # interpolation error in the log likelihood


class Boxes(NamedTuple):
    origin: Real  # (box, axis)
    size: Real  # (box, axis)
    error: Real  # (box, axis, component): of linear interpolation along each axis
    corners: Real  # (box, 2, ..., 2, component)

    def take(self, which: Index) -> "Boxes":
        return Boxes(*(array[which] for array in self))


class Rating(NamedTuple):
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


def rate(boxes: Boxes) -> Rating:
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
    return Rating(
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

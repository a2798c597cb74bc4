"""What can be learnt of any f on the real axis: whether it is valid, and where it varies."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from flareseis.arrays import Index, Mask, Real
from flareseis.profiles.base import CORE_ERROR, EDGE_LEVELS
from flareseis.profiles.paths import gauss_rule

#: f(x) for several members of a family, which lie along the last axis of x.
Shape = Callable[[np.ndarray], np.ndarray]

#: By how much f may miss 0 and 1, or fall. It is a tenth of the accuracy promised for omega.
RISE_TOLERANCE = 1e-9
_HALVINGS = 44  # locate a point of 0..1 to 6e-14
# Ten Gauss nodes, which a panel gets at the first refinement, err by the term of this degree.
_PANEL_DEGREE = 20
_PANEL_ERROR = 1e-10
_MAX_PANELS = 120  # a corner takes about 15 to close in on, and a jump about 30


class Survey(NamedTuple):
    """The landmarks of f. Members lie along the last axis; an invalid one has NaN."""

    middle: Real  # where f = 1/2
    width: Real  # from f = 0.1 to 0.9
    panels: Real  # ends of intervals on which f is smooth; it is uniform outside them all
    moment: Real  # the integral of f x dx over them

    def take(self, which: Index | slice | int | tuple) -> "Survey":
        return Survey(*(array[..., which] for array in self))


def bisect(is_past: Callable[[Real], Mask], shape: tuple[int, ...]) -> tuple[Real, Real]:
    """Points of 0..1 just before and just after the one from which `is_past` holds."""
    low, size = np.zeros(shape), 1.0
    for _ in range(_HALVINGS):
        size /= 2
        trial = low + size
        low = np.where(is_past(trial), low, trial)
    return low, low + size


def survey(shape: Shape, count: int, span: Real | None = None) -> Survey:
    """Locate the edge of `count` members, and divide it, or else the given span, into panels."""
    levels = np.array([*EDGE_LEVELS, 0.5, 1 - CORE_ERROR])[:, np.newaxis]
    inner, outer, middle, end = bisect(lambda x: shape(x) >= levels, (len(levels), count))[1]
    # The kink feels f with weight x^2, and the sausage mode with less.
    core = bisect(lambda x: np.abs(shape(x)) * x * x > CORE_ERROR * middle**2, (count,))[0]
    if span is not None:
        core, end = span
    panels = _panels(shape, core, end, middle)
    nodes, integrals = gauss_rule(_PANEL_DEGREE)
    lengths = np.diff(panels, axis=0)[:, np.newaxis]
    x = panels[:-1, np.newaxis] + lengths * nodes
    moment = integrals[-1] @ (shape(x) * x * lengths).sum(axis=0)
    return Survey(middle, outer - inner, panels, moment)


def _panels(shape: Shape, core: Real, end: Real, middle: Real) -> Real:
    """Halve each member's roughest panel until all are smooth; NaN if they never are.

    The samples include a panel's ends, so a rise cannot hide between them, however sharp it is.
    """
    points, to_last_terms = _chebyshev_rule()
    members = np.arange(len(core))

    def error(left: Real, right: Real) -> Real:
        roughness = np.abs(to_last_terms @ shape(left + (right - left) * points)).sum(axis=0)
        return roughness * (right - left) * right / middle**2

    lefts, rights, errors = np.zeros((3, _MAX_PANELS, len(core)))
    lefts[0], rights[0], errors[0] = core, end, error(core, end)
    count = 1
    while count < _MAX_PANELS and (errors[:count].max(axis=0) > _PANEL_ERROR).any():
        worst = errors[:count].argmax(axis=0), members
        left, right = lefts[worst], rights[worst]
        cut = (left + right) / 2
        rights[worst], errors[worst] = cut, error(left, cut)
        lefts[count], rights[count], errors[count] = cut, right, error(cut, right)
        count += 1
    ends = np.vstack([np.sort(lefts[:count], axis=0), end])
    return np.where(errors[:count].max(axis=0) <= _PANEL_ERROR, ends, np.nan)


@cache
def _chebyshev_rule() -> tuple[Real, Real]:
    """Points on [0, 1] as a column, and the matrix from values there to the last two terms."""
    x = chebyshev.chebpts2(_PANEL_DEGREE + 1)
    to_terms = np.linalg.inv(chebyshev.chebvander(x, _PANEL_DEGREE)).astype(float)
    return (x[:, np.newaxis] + 1) / 2, to_terms[-2:]


def rises_properly(rise: Real) -> Mask:
    """Whether samples of f, from x = 0 to 1 along the first axis, rise from 0 to 1."""
    fall = np.maximum.accumulate(rise, axis=0) - rise
    misses = np.abs(rise[0]), np.abs(rise[-1] - 1), fall.max(axis=0)
    return np.max(misses, axis=0) <= RISE_TOLERANCE


def first_fault(x: Real, rise: Real) -> str:
    """Where one member's samples fail `rises_properly`, in words."""
    if not np.isfinite(rise).all():
        return f"f is not a finite real number at x = {x[np.argmin(np.isfinite(rise))]:.4g}"
    if abs(rise[0]) > RISE_TOLERANCE:
        return f"f must be 0 at x = 0, but is {rise[0]:.10g}"
    if abs(rise[-1] - 1) > RISE_TOLERANCE:
        return f"f must be 1 at x = 1, but is {rise[-1]:.10g}"
    low = np.argmax(np.maximum.accumulate(rise) - rise)
    high = np.argmax(rise[:low])
    return (
        f"f must rise, but falls from {rise[high]:.10g} at x = {x[high]:.4g} "
        f"to {rise[low]:.10g} at x = {x[low]:.4g}"
    )

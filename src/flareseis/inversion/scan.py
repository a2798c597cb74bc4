"""Roots of real functions that are cheap in bulk, costly a call, and may jump or be undefined.

SciPy's elementwise root finder would do for `bracketed_roots`, but importing it and evaluating
the ends of every bracket again would add half to the time that one event takes.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from flareseis.arrays import Index, Mask, Real

#: function(x, which) evaluates the problems numbered `which`, each at its own x.
Problems = Callable[[Real, Index], Real]

_SMALL_VALUE, _NEARLY_ZERO = 1e-10, 1e-7
_SHORT_BRACKET = 1e-2
_SMALL_BRACKET = 1e-13  # a sign change within this is a jump
# A doubtful interval is cut into 8 parts, 7 times over, which resolves 5e-7 of it.
_PARTS, _LEVELS = 8, 7
_MOST_INTERVALS = 24  # cut at one level, so that noise cannot multiply the work
_BISECTIONS = 16
_NEIGHBOURS = 3  # on each side of a root, for a first estimate


def bracketed_roots(
    function: Problems,
    x: Real,
    values: Real,
    tolerance: float,
    steepest: float = np.inf,
    first: Real | None = None,
) -> Real:
    """A root in each bracket, by Chandrupatla's method. `x` and `values` are (2 ends, problems).

    NaN where the function is undefined or changes sign by a jump of more than `tolerance`. A
    slope above `steepest` across a short bracket is taken for a jump at once. `first` is the share
    of each bracket at which to try first; by default where the chord is zero.
    """
    roots = np.full(x.shape[1], np.nan)
    which = np.flatnonzero(values[0] * values[1] <= 0)
    (a, b), (fa, fb) = x[:, which], values[:, which]
    with np.errstate(all="ignore"):
        fraction = np.nan_to_num(fa / (fa - fb)) if first is None else first[which]
        while which.size:
            new = a + fraction * (b - a)
            value = function(new, which)
            same_side = np.sign(value) == np.sign(fa)
            c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
            b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
            a, fa = new, value
            width = np.abs(b - a)
            jumps = (width < _SHORT_BRACKET) & (np.abs(fb - fa) > steepest * width)
            going = (np.abs(fa) > _SMALL_VALUE) & (width > _SMALL_BRACKET) & ~jumps
            found = ~going & (np.abs(fa) < tolerance)
            roots[which[found]] = a[found]
            which, a, b, c, fa, fb, fc = (each[going] for each in (which, a, b, c, fa, fb, fc))

            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            parabola = fa / (fc - fb) * ((c - a) / (b - a) * fb / (fc - fa) - fc / (fb - fa))
            smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
            least = _SMALL_BRACKET / 2 / np.abs(b - a)
            fraction = np.clip(np.where(smooth, parabola, 0.5), least, 1 - least)
            # So near a root of a smooth function, the next estimate needs no check.
            settled = smooth & (np.abs(fa) < _NEARLY_ZERO)
            if settled.any():
                roots[which[settled]] = (a + fraction * (b - a))[settled]
                which, a, b, fa, fb, fraction = (
                    each[~settled] for each in (which, a, b, fa, fb, fraction)
                )
    return roots


def all_roots(
    function: Callable[[Real], Real],
    x: Real,
    values: Real,
    tolerance: float,
    steepest: float = np.inf,
) -> Real:
    """Every root between the first and last of the rising `x`, where `values` are known.

    Intervals that could hide a root are subdivided first: those at an extremum or a jump that
    may reach zero, and those in which the function ends.
    """
    for _ in range(_LEVELS):
        nearness = np.fmin(np.abs(values[:-1]), np.abs(values[1:]))
        doubtful = np.flatnonzero(_may_hide_roots(x, values, tolerance))
        doubtful = doubtful[np.argsort(nearness[doubtful])[:_MOST_INTERVALS]]
        if not doubtful.size:
            break
        new = np.linspace(x[doubtful], x[doubtful + 1], _PARTS + 1)[1:-1].ravel()
        x, order = np.unique(np.append(x, new), return_index=True)
        values = np.append(values, function(new))[order]
    left = np.flatnonzero(np.diff(values > 0))
    ends = np.array([left, left + 1])
    first = np.array([_first_try(x, values, place) for place in left.tolist()])
    roots = bracketed_roots(
        lambda at, _: function(at), x[ends], values[ends], tolerance, steepest, first
    )
    return np.unique(roots[~np.isnan(roots)])


def _first_try(x: Real, values: Real, left: int) -> float:
    """The share of an interval at which x, as a polynomial in the nearby values, puts the root."""
    near = slice(max(left + 1 - _NEIGHBOURS, 0), left + 1 + _NEIGHBOURS)
    y, shares = values[near].tolist(), ((x[near] - x[left]) / (x[left + 1] - x[left])).tolist()
    if len(set(y)) == len(y):
        weights = (math.prod(other / (other - own) for other in y if other != own) for own in y)
        if 0 < (share := sum(w * s for w, s in zip(weights, shares, strict=True))) < 1:
            return share
    return 0.5


def _may_hide_roots(x: Real, values: Real, tolerance: float) -> Mask:
    """Judges by the change of slope at an interval's ends how far it may stray from its chord."""
    left, right, width = values[:-1], values[1:], np.diff(x)
    bend = np.pad(np.abs(np.diff((right - left) / width)), 1)
    stray = np.fmax(bend[:-1], bend[1:]) * width
    room = np.where(
        left * right > 0, np.minimum(np.abs(left), np.abs(right)), np.abs(right - left) / 2
    )
    return (stray > np.maximum(room, tolerance / 1000)) | (np.isnan(left) != np.isnan(right))


def last_inside(is_inside: Callable[[Any], Mask], inside: Any, outside: Any) -> Any:
    """By bisection, the point on each line from `inside` to `outside` that is only just inside."""
    for _ in range(_BISECTIONS if len(inside) else 0):
        middle = (inside + outside) / 2
        holds = is_inside(middle)
        inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
    return inside

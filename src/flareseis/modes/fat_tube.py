"""The kink of a loop whose edge is drawn sharp, in a thin tube and at the loop's own kR.

The ratios of the two carry a thin tube's signal over to a fat loop. They are the quasi-mode's own
for a thin edge. Unlike the quasi-mode, they exist and are continuous for every edge.

With u/P of `uniform.py` inside and outside a sharp edge, a thin boundary obeys

    (u/P)_inside - (u/P)_outside = i pi / (r |dD/dr|)    at the resonance
"""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.modes.batch import Batch
from flareseis.modes.roots import ROOT_TOLERANCE
from flareseis.modes.step import step_roots
from flareseis.modes.uniform import core_fields, exterior_ratio

_NUDGE = 1e-4  # relative, for central differences
# The slope of f is taken over this share of f to either side, which evens out a table's noise.
_SLOPE_SPAN = 0.1
_SHARPEST = 1e-6  # dr/df is at least this, even where f jumps


class SharpKink(NamedTuple):
    """The kink of each loop, to first order in the thickness of its edge."""

    frequency: Real
    damping: Real  # -Im omega
    resonance: Real  # the radius where the Alfven frequency is the kink's
    alfven_gradient: Real  # of that frequency there


def thin_kink(loops: Batch) -> SharpKink:
    """In the limit kR -> 0, where u/P is 1/D inside and -1/D outside."""
    d = loops.medium.thin_kink_root()
    return _with_resonance(loops, d, (1 + 1 / loops.medium.contrast) / d**2)


def fat_kink(loops: Batch) -> SharpKink:
    """For an edge where f = 1/2. NaN if the kink would couple to slow waves."""
    medium, radius = loops.medium, loops.profile.radius_at(np.array(0.5))

    def mismatch(d: np.ndarray) -> Real:
        pressure, flux = core_fields(1, medium.core(d), radius)
        return (flux / pressure).real - (1 / exterior_ratio(1, medium.exterior(d), radius)).real

    with np.errstate(invalid="ignore"):
        d: np.ndarray = step_roots(1, medium, ROOT_TOLERANCE, radius).value.real
        d = np.where(medium.is_slower(d, medium.slow_speed()), np.nan, d)
        slope = (mismatch(d * (1 - _NUDGE)) - mismatch(d * (1 + _NUDGE))) / (2 * _NUDGE * d)
        return _with_resonance(loops, d, slope)


def _with_resonance(loops: Batch, d: np.ndarray, mismatch_slope: Real) -> SharpKink:
    """From the sharp edge's root d, and the rate at which the mismatch in u/P falls with d."""
    profile, medium = loops
    frequency, rise = np.sqrt(d + medium.k_squared), medium.resonant_rise(d).real
    levels = rise * np.array([[1 - _SLOPE_SPAN], [1], [1 + _SLOPE_SPAN], [0]])
    levels[-1] = 0.5
    inner, resonance, outer, middle = profile.radius_at(levels)
    before, after = medium.coefficients(d, levels[[0, 2]]).alfven
    gradient = (before - after) / (outer - inner + _SHARPEST * _SLOPE_SPAN)  # -dD/dr
    damping = np.pi / (middle * gradient) / (2 * frequency * mismatch_slope)
    density = medium.plasma(rise).density
    return SharpKink(frequency, damping, resonance, gradient / (2 * frequency * density))

"""From a table's points as they were given to points that fall steadily, with notes on how."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Mask, Real
from flareseis.errors import InputError

#: A point may stray from a steady fall by this share of the whole fall and count as noise.
LARGEST_NOISE = 0.05
_ROUNDING = 1e-12  # a smaller share is not worth a note
_SCATTER_POINTS, _LEVEL_SIGMAS = 12, 3  # for the density at each end of a noisy table


class Points(NamedTuple):
    """A table in increasing order of r, in the units in which it was given."""

    r: Real
    density: Real  # as measured
    falling: Real  # the nearest values, by least squares, that never rise
    notes: tuple[str, ...]


def tidy_points(r: ArrayLike, density: ArrayLike) -> Points:
    """Drop missing points, sort, merge repeats and level noise; InputError for anything worse."""
    from scipy.optimize import isotonic_regression  # slow to import

    radii, values = _column("r", r, "m"), _column("density", density, "kg/m3", "1/m3")
    if len(radii) != len(values):
        raise InputError(f"r has {len(radii)} points, but density has {len(values)}")
    notes = []
    missing = np.isnan(radii) | np.isnan(values)
    if missing.any():
        notes.append(
            f"{missing.sum()} of {len(radii)} points lack a value and were left out, "
            f"first point {missing.argmax() + 1}"
        )
    radii, values = radii[~missing], values[~missing]
    if (bad := (radii < 0) | np.isinf(radii)).any():
        raise InputError(f"r is a finite distance from the axis, got {radii[bad][0]:g}")
    if (bad := (values <= 0) | np.isinf(values)).any():
        raise InputError(
            f"the density must be positive and finite, got {values[bad][0]:g} "
            f"at r = {radii[bad][0]:g}"
        )
    distinct, group, counts = np.unique(radii, return_inverse=True, return_counts=True)
    if len(distinct) < 2:
        raise InputError(f"a table needs at least two different radii, got {len(distinct)}")
    means = np.bincount(group, values) / counts
    falling = isotonic_regression(means, weights=counts, increasing=False).x
    fall = falling[0] - falling[-1]
    if not fall > _ROUNDING * falling[0]:
        raise InputError(
            "the density must fall from the axis outwards, but goes from "
            f"{means[0]:g} at r = {distinct[0]:g} to {means[-1]:g} at r = {distinct[-1]:g}"
        )
    spread = np.abs(values - means[group]) / fall
    if spread.max() > LARGEST_NOISE:
        raise InputError(
            f"r = {radii[spread.argmax()]:g} is repeated with densities too different to be "
            "noise; for a jump, give two slightly different radii"
        )
    if counts.max() > 1:
        notes.append(f"repeated radii were averaged, first r = {distinct[counts > 1][0]:g}")
    stray = np.abs(means - falling) / fall
    where = f"{100 * stray.max():.2g} % of its whole fall, at r = {distinct[stray.argmax()]:g}"
    if stray.max() > LARGEST_NOISE:
        raise InputError(
            f"the density must fall from the axis outwards, but strays from that by {where}; "
            f"up to {100 * LARGEST_NOISE:g} % is taken as noise"
        )
    if stray.max() > _ROUNDING:
        falling = _with_level_ends(means, falling)
        notes.append(
            f"the density does not fall steadily and was levelled, by at most {where}; "
            "the contrast rests on the points at the two ends, so check it"
        )
    if distinct[0] > 0:
        notes.append(f"the density is taken as uniform inside the first point, r = {distinct[0]:g}")
    return Points(distinct, means, falling, tuple(notes))


def _with_level_ends(values: Real, falling: Real) -> Real:
    """Give the points at each end, as far as they are level to within their scatter, their mean.

    Levelling alone leaves the first value too extreme: it is the greatest of many running means.
    """
    inner, outer = _level_run(values, falling), _level_run(values[::-1], falling[::-1])[::-1]
    if (inner & outer).any():
        return falling
    inside, outside = values[inner].mean(), values[outer].mean()
    return np.select([inner, outer], [inside, outside], np.clip(falling, outside, inside))


def _level_run(values: Real, levelled: Real) -> Mask:
    curvature = np.diff(values[:_SCATTER_POINTS], 2)
    scatter = np.sqrt(np.mean(curvature**2) / 6)  # a second difference has 6 times the variance
    return np.abs(levelled - levelled[0]) <= _LEVEL_SIGMAS * scatter


def _column(name: str, given: ArrayLike, *units: str) -> Real:
    """A plain float array, with NaN where a point is masked. Only ratios matter, so units go."""
    try:
        if isinstance(given, list | tuple) and any(hasattr(item, "unit") for item in given):
            from astropy.units import Quantity

            given = Quantity(given)
        unit = getattr(given, "unit", None)
        if unit is not None and hasattr(unit, "physical_unit"):  # such as dex(cm^-3)
            given, unit = given.physical, unit.physical_unit  # type: ignore[union-attr]
        if np.iscomplexobj(given):
            raise TypeError
        mask = getattr(given, "mask", False)
        column = np.array(getattr(given, "unmasked", given), dtype=float)
        if not callable(mask):  # as it is for a pandas column
            column[np.broadcast_to(mask, column.shape)] = np.nan
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a column of real numbers in one unit") from None
    if unit is not None and not unit.is_equivalent((*units, "", "arcsec", "pixel")):
        raise InputError(f"{name} cannot be in {unit}; the order is r, then density")
    if column.ndim != 1:
        raise InputError(f"{name} must be one column of numbers, got shape {column.shape}")
    return column

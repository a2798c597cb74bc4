"""A measured or simulated profile, given as points.

The points are first made to fall steadily, with notes on how. Smooth fits then continue them into
the complex plane, where the kink needs f.
"""

import warnings
from collections.abc import Callable
from os import PathLike
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import ArrayLike

from flareseis.arrays import Mask, Real, checked
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.profiles.base import CORE_ERROR, Profile, Taylor
from flareseis.profiles.contours import gauss_rule
from flareseis.profiles.general import GeneralProfile, Survey, survey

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


_MAX_DEGREE = 30  # higher terms grow so fast off the real axis that they only add noise
_NEAREST_AXIS = CORE_ERROR ** (1 / 3)  # f x^2 is negligible inside, even for a linear f
# Cross-validation favours too many terms, unless each is charged as more than one.
_TERM_COST = 1.4
_TERM_SHARE = 0.6  # of the points, at most; under 1 / _TERM_COST
_EDGE_RISE = (0.02, 0.98)  # the points that show the edge's shape lie between these values of f
_LEAST_EDGE_POINTS = 8  # four for each fit
# In edge widths. These put each stretch's singular points further from the real axis than a tanh
# edge's poles, which lie at 0.7 widths.
_ARCSINH_SCALE, _ARCTAN_SCALE = 1.0, 1.5


def varying_part(rise: Real) -> slice:
    """The points from the last of a uniform core to the first of a uniform outside."""
    first = int(np.argmax(np.abs(rise) > CORE_ERROR)) - 1
    outside = int(np.argmax(np.abs(1 - rise[::-1]) > CORE_ERROR))
    return slice(max(first, 0), len(rise) - max(outside - 1, 0))


class SmoothFit(GeneralProfile):
    """A polynomial in u = stretch((x - middle) / scale), which gives the edge most of its room.

    Its degree is chosen by generalised cross-validation, so that it does not follow noise.
    """

    name = "fitted"
    has_steepness = False

    def __init__(
        self,
        x: Real,
        rise: Real,
        span: Real,
        stretch: Callable[[np.ndarray], np.ndarray],
        middle: float,
        scale: float,
    ) -> None:
        self._set_steepness(np.array(np.nan))
        self._stretch, self._middle, self._scale = stretch, middle, scale
        self._limits = max(span[0], _NEAREST_AXIS * middle), span[1]
        self._domain = stretch((span - middle) / scale)
        basis = chebyshev.chebvander(self._variable(x), min(_MAX_DEGREE, int(_TERM_SHARE * len(x))))
        fits = []
        for terms in range(2, basis.shape[1] + 1):
            coefficients = np.linalg.lstsq(basis[:, :terms], rise)[0]
            misfit = np.linalg.norm(basis[:, :terms] @ coefficients - rise)
            fits.append((misfit / max(len(x) - _TERM_COST * terms, 1), coefficients))
        self._coefficients = min(fits, key=lambda fit: fit[0])[1]

    def _variable(self, x: np.ndarray) -> np.ndarray:
        low, high = self._domain
        return (2 * self._stretch((x - self._middle) / self._scale) - low - high) / (high - low)

    def function(self, x: np.ndarray, p: Real) -> np.ndarray:
        x = np.broadcast_arrays(x, p)[0]
        within = x if np.iscomplexobj(x) else np.clip(x, *self._limits)
        return chebyshev.chebval(self._variable(within), self._coefficients)

    def fault(self) -> None:
        """A fit may ripple, and miss 0 and 1, by as much as the table's noise."""

    def _make_survey(self) -> Survey:
        return survey(self.shape, 1, span=np.array(self._limits)[:, np.newaxis])


# The solver sees the interpolant's projection on polynomials of this degree, on about so many
# panels. What that leaves out is orthogonal to them, so it changes omega only at second order.
_PANELS, _DEGREE = 16, 11


class Tabulated(GeneralProfile):
    """The shape of a measured or simulated profile, from the axis to R = the greatest r.

    f = (rho_i - rho) / (rho_i - rho_e) (Guo et al. 2016, Eq. 1), where rho_i and rho_e are the
    densities at the two ends, is interpolated by monotonic cubics. The kink mode needs f off the
    real axis: it is the mean for two kinds of smooth fit, each made to the odd and to the even
    points, so that noise shows as disagreement.

    Parameters
    ----------
    r, density : array or astropy quantity
        In any units and any order. Missing points are left out, repeated radii are averaged, and
        noise of up to 5 % of the fall in density is levelled, each with a warning.
    kink_tolerance : float, optional
        The kink is given only where the fits' frequencies and damping rates all agree to
        this share; by default 1 %.

    Attributes
    ----------
    contrast : float
        The table's own rho_i / rho_e.
    radius : float or astropy quantity
        R, in the unit of r.
    notes : tuple of str
        What was done to the points.

    Raises
    ------
    InputError
        If the points are not those of a dense loop. The message says where.

    Examples
    --------
    >>> import numpy as np
    >>> from flareseis import Tabulated, sausage_frequency
    >>> r = np.linspace(0, 4000, 101)
    >>> table = Tabulated(r, 10 - 9 * (r / 4000) ** 3)
    >>> print(f"{sausage_frequency(table, table.contrast, kR=1.2).real:.4f}")
    3.5043
    """

    name = "tabulated"
    has_steepness = False

    def __init__(self, r: ArrayLike, density: ArrayLike, *, kink_tolerance: float = 0.01) -> None:
        from scipy.interpolate import PchipInterpolator  # slow to import

        self.kink_tolerance = checked("kink_tolerance", kink_tolerance, above=0, below=1).item()
        points = tidy_points(r, density)
        self.notes = points.notes
        for note in self.notes:
            warnings.warn(f"tabulated profile: {note}", stacklevel=2)
        inside, outside = points.falling[[0, -1]]
        self.contrast = float(inside / outside)
        unit = getattr(r[0] if isinstance(r, list | tuple) else r, "unit", None)
        self.radius = float(points.r[-1]) * (1 if unit is None else unit)
        self._set_steepness(np.array(np.nan))

        self._points = points.r / points.r[-1]
        self._measured, self._levelled = (
            (inside - values) / (inside - outside) for values in (points.density, points.falling)
        )
        edge = varying_part(self._levelled)
        self._x = self._points[edge]
        self._interpolant = PchipInterpolator(self._x, self._levelled[edge])
        self._panels = _panel_ends(self._x, self._levelled[edge])
        self._projections = self._project()
        self._middle, self._width = self.radius_at(np.array(0.5)).item(), self.edge_width.item()
        self._fits: list[Profile] = []  # made on first use, and shared with every copy

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        *,
        kink_tolerance: float = 0.01,
        encoding: str | None = None,
        decimal: str | None = None,
        sheet: str | None = None,
    ) -> Self:
        """Read the columns r and density from a table in any format that `read_events` takes.

        `encoding`, `decimal` and `sheet` are as for `read_events`.
        """
        from flareseis.io.read import naming_the_file
        from flareseis.profiles.read import read_profile

        with naming_the_file(path):
            r, density, notes = read_profile(path, encoding=encoding, decimal=decimal, sheet=sheet)
            table = cls(r, density, kink_tolerance=kink_tolerance)
        for note in notes:
            warnings.warn(f"tabulated profile: {note}", stacklevel=2)
        table.notes = (*notes, *table.notes)
        return table

    def __repr__(self) -> str:
        count = len(self._points)
        return f"<Tabulated: {count} points, R = {self.radius:g}, contrast {self.contrast:g}>"

    def function(self, x: np.ndarray, p: Real) -> np.ndarray:
        return self._interpolant(np.clip(np.broadcast_arrays(x, p)[0], *self._x[[0, -1]]))

    def _make_survey(self) -> Survey:
        no_moment = np.array([np.nan])  # it serves only detours, which the fits take
        panels = self._panels[:, np.newaxis]
        return Survey(np.array([self._middle]), np.array([self._width]), panels, no_moment)

    def _project(self) -> Real:
        """Legendre coefficients by (term, panel), integrated exactly between the table's points."""
        nodes, integrals = gauss_rule(_DEGREE)
        lengths = np.diff(self._x)
        x = self._x[:-1] + lengths * nodes
        panel, across = self._locate(x)
        weighted = self._interpolant(x) * integrals[-1][:, np.newaxis] * lengths
        terms = np.moveaxis(legendre.legvander(across, _DEGREE), -1, 0) * weighted
        sums = np.array([np.bincount(panel.ravel(), term.ravel()) for term in terms])
        return sums * (2 * np.arange(_DEGREE + 1)[:, np.newaxis] + 1) / np.diff(self._panels)

    def _locate(self, x: Real) -> tuple[np.ndarray, Real]:
        """The panel that holds x, and x's place in it from -1 to 1."""
        panel = np.searchsorted(self._panels[1:-1], x)
        return panel, 2 * (x - self._panels[panel]) / np.diff(self._panels)[panel] - 1

    def _integrand(self, x: np.ndarray) -> np.ndarray:
        panel, across = self._locate(x)
        return legendre.legval(across, self._projections[:, panel], tensor=False)

    def smooth_fits(self) -> tuple[Profile, ...]:
        """Two kinds of fit, each to the odd and to the even points, so that their noise differs.

        Noise can hide a tail or a corner. So one kind ends where the edge sinks into the noise, as
        a corner would, and the other goes on through it, as a tail would.
        """
        if self._fits:
            return tuple(self._fits)
        x, measured, levelled = self._points, self._measured, self._levelled
        low, high = _EDGE_RISE
        count = np.count_nonzero((low < levelled) & (levelled < high))
        if count < _LEAST_EDGE_POINTS:
            raise ModeNotFoundError(
                f"the table has {count} points across its edge, and the smooth fits that give "
                f"the kink mode need {_LEAST_EDGE_POINTS}"
            )
        fits = []
        for stretch, scale, part in (
            (np.arcsinh, _ARCSINH_SCALE * self._width, varying_part(measured)),
            (np.arctan, _ARCTAN_SCALE * self._width, varying_part(levelled)),
        ):
            span = x[part][[0, -1]]
            # Next to a uniform stretch the end point lies past a corner, so it is left out.
            first = part.start + 1 if span[0] > 0 else part.start
            stop = part.stop - 1 if span[1] < 1 else part.stop
            smooth = np.arange(first, stop)
            for used in (smooth[::2], smooth[1::2]):
                fits.append(SmoothFit(x[used], measured[used], span, stretch, self._middle, scale))
        self._fits += fits
        return tuple(fits)

    def taylor(self, terms: int) -> Taylor:
        raise ModeNotFoundError("a table has no series about R/2; sausage_frequency needs none")


def _panel_ends(x: Real, rise: Real) -> Real:
    """Some of the table's points, about evenly spaced along the curve of f against x."""
    if len(x) <= _PANELS + 1:
        return x
    along = x + rise
    after = np.searchsorted(along, np.linspace(along[0], along[-1], _PANELS + 1)[1:-1])
    long_strides = np.diff(along)[after - 1] > 1 / _PANELS  # these get a panel to themselves
    return x[np.unique([0, *(after - 1), *after[long_strides], len(x) - 1])]

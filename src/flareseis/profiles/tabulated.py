"""A measured or simulated profile."""

import warnings
from os import PathLike
from typing import Self

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from flareseis.arrays import Real, checked
from flareseis.errors import ModeNotFoundError
from flareseis.profiles.base import Profile, Taylor
from flareseis.profiles.general import GeneralProfile
from flareseis.profiles.paths import gauss_rule
from flareseis.profiles.survey import Survey
from flareseis.profiles.table_fit import smooth_fits, varying_part
from flareseis.profiles.table_points import tidy_points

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
        from flareseis.profiles.table_file import read_profile
        from flareseis.reader.source import naming_the_file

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
        if not self._fits:
            table = self._points, self._measured, self._levelled
            self._fits += smooth_fits(*table, self._middle, self._width)
        return tuple(self._fits)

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

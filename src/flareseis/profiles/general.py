"""A profile of which only f(x, p) is known. All else that the solvers ask is found numerically.

The way from the step squeezes the profile towards its middle c, where f = 1/2: the value f(x)
is put at r = c + squeeze (x - c), which is a step at c for squeeze = 0 and the profile for 1.
"""

from abc import abstractmethod
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Index, Mask, Real, checked
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.profiles.base import CORE_ERROR, EDGE_LEVELS, Profile, Taylor
from flareseis.profiles.continuation import (
    complex_position,
    encloses_only_resonance,
    series_about_middle,
)
from flareseis.profiles.paths import Leg, Path, Route, arc_angle, free_angle, gauss_rule
from flareseis.profiles.survey import Survey, bisect, first_fault, rises_properly, survey

_COARSE_SAMPLES, _FINE_SAMPLES = 129, 2049  # of f: checked before each solve, and on request
_NUDGE = 1e-5  # of the edge's width or of the steepness, for a derivative
# A detour passes this share of the way from the resonance to Im w = -pi, where a tanh edge has
# its pole, or to a nearer obstacle. The narrow ones keep close to the resonance.
_WIDE_CLEARANCES, _NARROW_CLEARANCES = (0.48, 0.4), (0.12, 0.08)  # first and second route
_SLANT_SHARE = 0.7  # of the nodes, for each of a detour's two slanting legs; by trial
_MAX_PANEL_NODES = 40  # twice what resolves a panel to rounding


class GeneralProfile(Profile):
    """A family with f(x, p) rising from 0 on the axis to 1 at x = r/R = 1.

    A subclass gives `name` and `function`, and `search_range` if it is to be inverted.
    """

    search_range: tuple[float, float] | None = None
    allows_resistivity = False
    kink_advice = (
        "; the root must be the same on two paths below the resonance, which needs an f that "
        "takes complex x and has no pole, corner or jump next to the resonance"
    )

    def __init__(self, steepness: ArrayLike) -> None:
        self._set_steepness(self._checked_steepness(steepness))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.steepness})"

    @abstractmethod
    def function(self, x: np.ndarray, p: Real) -> np.ndarray:
        """f(x, p), for real or complex x. The arguments broadcast."""

    def shape(self, r: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):  # what is not finite is reported, with its place
            return self.function(r, self.steepness)

    def radius_at(self, rise: np.ndarray) -> np.ndarray:
        size = np.broadcast_shapes(rise.shape, self.steepness.shape)
        if not np.iscomplexobj(rise):
            radius = bisect(lambda x: self.shape(x) >= rise, size)[1]
            return np.where(np.isnan(self.shape(radius)), np.nan, radius)
        flat, rises = self.flattened(size), np.broadcast_to(rise, size).ravel()
        with np.errstate(all="ignore"):
            return complex_position(flat.shape, flat._surveyed, rises)[0].reshape(size)

    @property
    def boundary_thickness(self) -> Real:
        middle, nudge = self.radius_at(np.array(0.5)), _NUDGE * self.edge_width
        with np.errstate(all="ignore"):
            return 2 * nudge / (middle * (self.shape(middle + nudge) - self.shape(middle - nudge)))

    def steepness_for_boundary(self, thickness: ArrayLike) -> Real:
        """Sought within the family's range; NaN outside it."""
        wanted = np.asarray(thickness, float)
        if self.search_range is None:
            return super().steepness_for_boundary(wanted)
        low, high = self.steepness_range(kink=True)
        first, last = self._at(np.array([low, high])).boundary_thickness

        def is_past(share: Real) -> Mask:
            found = self._at(np.asarray(low * (high / low) ** share)).boundary_thickness
            return (found > wanted) == (last > first)

        steepness = low * (high / low) ** bisect(is_past, wanted.shape)[0]
        return np.where((wanted - first) * (wanted - last) <= 0, steepness, np.nan)

    @property
    def thickens_with_steepness(self) -> bool:
        if self.search_range is None:
            return False
        first, last = self._at(np.array(self.steepness_range(kink=False))).edge_width
        return bool(last > first)

    def steepness_range(self, *, kink: bool) -> tuple[float, float]:
        if not self.has_steepness:
            return super().steepness_range(kink=kink)
        if self.search_range is None:
            raise InputError(f"the {self.label} needs a steepness range to search, low to high")
        return self.search_range

    def fault(self) -> str | None:
        x = np.linspace(0, 1, _FINE_SAMPLES)
        rise = self.shape(x)
        return None if rises_properly(rise) else first_fault(x, rise)

    def _is_valid(self) -> Mask:
        """For a flattened profile."""
        return rises_properly(self.shape(np.linspace(0, 1, _COARSE_SAMPLES)[:, np.newaxis]))

    def _checked_steepness(self, steepness: ArrayLike) -> Real:
        return checked("the steepness p", steepness, above=-np.inf)

    def _set_steepness(self, steepness: Real) -> None:
        super()._set_steepness(steepness)
        self._survey: Survey | None = None
        self._squeeze: Real | float = 1.0

    def take(self, which: Index | slice | int | tuple) -> Self:
        some = super().take(which)
        if self._survey is not None and some.steepness.ndim == 1:
            some._survey = self._survey.take(which)
        return some

    @property
    def _surveyed(self) -> Survey:
        if self._survey is None:
            values, positions = np.unique(self.steepness, return_inverse=True)
            with np.errstate(all="ignore"):
                self._survey = self._at(values)._make_survey().take(positions)
        return self._survey

    def _make_survey(self) -> Survey:
        valid = self._is_valid()
        found = survey(lambda x: np.where(valid, self.shape(x), np.nan), len(self.steepness))
        return found._replace(middle=np.where(np.isnan(found.moment), np.nan, found.middle))

    @property
    def span(self) -> tuple[Real, Real]:
        return self._surveyed.panels[0], self._surveyed.panels[-1]

    @property
    def neglected_tail(self) -> Real:
        return np.where(self.span[1] < 1, CORE_ERROR, 0)

    @property
    def step_radius(self) -> Real:
        return self._surveyed.middle

    @property
    def thickness(self) -> Real:
        """l/R of the linear layer that has the same edge width at the same radius."""
        width = np.maximum(self._surveyed.width, np.finfo(float).eps)  # a jump has none
        return width / np.ptp(EDGE_LEVELS) / self._surveyed.middle

    def thickened(self, thickness: Real) -> Self:
        squeezed = self._at(self.steepness)
        squeezed._survey, squeezed._squeeze = self._surveyed, thickness / self.thickness
        return squeezed

    def real_path(self, nodes: int, end: Real | None = None, *, hot: bool = False) -> Path:
        panels = self._surveyed.panels if end is None else np.minimum(self._surveyed.panels, end)
        t = gauss_rule(nodes // 2)[0]
        legs = [self._leg(a + (b - a) * t, b - a) for a, b in pairwise(panels)]
        return Path(self._placed(panels[0]), self._placed(panels[-1]), legs, nodes)

    def detour(self, nodes: int, resonant_rise: Complex, route: Route) -> Path:
        """A V with its tip below the resonance, drawn in ln x, in which the axis is far away."""
        found = self._surveyed
        position, scale = complex_position(self.shape, found, resonant_rise)
        room = np.abs(scale / position) * (
            free_angle(route.obstacles) - np.abs(arc_angle(resonant_rise))
        )
        clearance = (_NARROW_CLEARANCES if route.narrow else _WIDE_CLEARANCES)[route.second] * room
        tip, ends = np.log(position) - 1j * clearance, np.log(found.panels)
        left, right = ends[0], ends[-1]
        before, after = [], []
        if route.narrow:
            left, right = np.clip([tip.real - clearance, tip.real + clearance], left, right)
            before = self._level_legs(nodes, np.minimum(ends, left), left, clearance)
            after = self._level_legs(nodes, np.maximum(ends, right), right, clearance)
        slant = round(_SLANT_SHARE * nodes)
        down = self._graded_leg(slant, tip, left, clearance, outwards=False)
        up = self._graded_leg(slant, tip, right, clearance, outwards=True)
        start, end = self._placed(found.panels[0]), self._placed(found.panels[-1])
        return Path(start, end, [*before, down, up, *after], nodes)

    def _level_legs(self, nodes: int, ends: Real, foot: Real, clearance: Real) -> list[Leg]:
        """Along the real axis between these values of ln x, all on one side of the V's foot."""
        count, outwards = min(nodes // 2, _MAX_PANEL_NODES), bool((ends > foot).any())
        legs = []
        for inner, outer in pairwise(ends):
            if (outer > inner).any():
                near, far = (inner, outer) if outwards else (outer, inner)
                scale = clearance + np.abs(near - foot)
                legs.append(self._graded_leg(count, near, far, scale, outwards))
        return legs

    def _graded_leg(
        self, nodes: int, near: np.ndarray, far: Real, scale: Real, outwards: bool
    ) -> Leg:
        """Straight in ln x, with a spacing that grows from `scale` away from `near`."""
        t = gauss_rule(nodes)[0]
        length = np.maximum(np.abs(far - near), np.finfo(float).tiny)
        growth, unit = np.log1p(length / scale), (far - near) / length * scale
        stretch = np.expm1(growth * (t if outwards else 1 - t))
        x = np.exp(near + unit * stretch)
        return self._leg(x, x * ((stretch + 1) * (unit * (growth if outwards else -growth))))

    def _leg(self, x: np.ndarray, x_rate: np.ndarray) -> Leg:
        r, r_rate = self._placed(x), self._squeeze * x_rate
        return Leg(self._integrand(x), r_rate / r, r_rate * r)

    def _integrand(self, x: np.ndarray) -> np.ndarray:
        """f as the ideal solver samples it."""
        return self.shape(x)

    def _placed(self, x: np.ndarray) -> np.ndarray:
        return self._squeeze * x + (1 - self._squeeze) * self._surveyed.middle

    def is_sound(self, detour: Path, resonant_rise: Complex) -> Mask:
        return encloses_only_resonance(detour, self._surveyed, resonant_rise)

    def taylor(self, terms: int) -> Taylor:
        with np.errstate(all="ignore"):
            coefficients, analytic = series_about_middle(self.shape, terms)
        if not analytic.all():
            member = self.take(int(analytic.argmin()))
            raise ModeNotFoundError(
                f"the series about R/2 diverges for the {member.describe()}: f is not analytic "
                "within R/2 of there; sausage_frequency does not need that"
            )
        return Taylor(self.outer_edge / 2, coefficients)

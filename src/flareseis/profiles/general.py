"""A profile of which only f(x, p) is known. All else that the solvers ask is found numerically.

On the real axis, that is whether f is valid and where it varies. Off it, that is the resonance, a
safe path round it, and f's series.

The way from the step squeezes the profile towards its middle c, where f = 1/2: the value f(x) is
put at r = c + squeeze (x - c), which is a step at c for squeeze = 0 and the profile for 1.
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Index, Mask, Real, checked
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.profiles.base import CORE_ERROR, EDGE_LEVELS, Profile, Taylor
from flareseis.profiles.contours import Leg, Path, Route, arc_angle, free_angle, gauss_rule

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


_MAX_NEWTON_STEPS = 30
_LONGEST_NEWTON_STEP = 0.7  # in w; under 1, so that a linear f is not carried past 0 or 1
_NEWTON_TOLERANCE = 1e-6  # in w, before the last step, which squares it
_SECANT_NUDGE = 1e-6  # of the edge's width, for a derivative
_MOMENT_TOLERANCE = 1e-9  # ten times the error of the real axis's panels
# Cauchy's integral for N terms is taken at radius exp(-2/N), which amplifies rounding by only
# exp(2), and with 16 N points, which leaves an aliasing error of exp(-32).
_CIRCLE_INSET, _POINTS_PER_TERM = 2, 16
_ANALYTIC_TOLERANCE = 1e-10


def log_odds(rise: np.ndarray) -> Complex:
    """w = ln(f / (1 - f)). It is linear across a tanh edge, whose poles lie at Im w = +-pi."""
    return np.log(rise / (1 - rise))


def complex_position(shape: Shape, found: Survey, rise: Complex) -> tuple[Complex, Complex]:
    """The x at which f = rise, by short Newton steps in w from the edge's middle; and dx/dw."""
    target, x = log_odds(rise), found.middle.astype(complex)
    nudge = _SECANT_NUDGE * found.width
    for _ in range(_MAX_NEWTON_STEPS):
        here, beside = shape(np.stack([x, x + nudge]))
        scale = here * (1 - here) * nudge / (beside - here)
        miss = target - log_odds(here)
        x = x + scale * miss / np.maximum(1, np.abs(miss) / _LONGEST_NEWTON_STEP)
        if not (np.abs(miss) > _NEWTON_TOLERANCE).any():
            break
    return np.where(np.abs(miss) <= _NEWTON_TOLERANCE, x, np.nan), scale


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
        if rises_properly(rise):
            return None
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
        valid = rises_properly(self.shape(np.linspace(0, 1, _COARSE_SAMPLES)[:, np.newaxis]))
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
        first, second = _NARROW_CLEARANCES if route.narrow else _WIDE_CLEARANCES
        clearance = (second if route.second else first) * room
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
        """Two paths can agree and both be wrong, so this compares one with the real axis.

        By Cauchy's theorem the integral of f r dr is the same along both unless f is singular
        between them. By the argument principle f - f(r_A) turns once more along the detour for each
        resonance.
        """
        found, legs = self._surveyed, detour.legs
        moment = sum(gauss_rule(len(f))[1][-1] @ (f * area_rate) for f, _, area_rate in legs)
        analytic = np.abs(moment - found.moment) < _MOMENT_TOLERANCE * found.middle**2
        gaps = resonant_rise - np.concatenate([leg.rise for leg in legs])
        gaps = np.vstack([resonant_rise, gaps, resonant_rise - 1])
        turn = np.angle(gaps[1:] / gaps[:-1]).sum(axis=0)
        return analytic & (turn > 0) & (turn < 2 * np.pi)

    def taylor(self, terms: int) -> Taylor:
        """It converges if f is analytic within 1/2 of x = 1/2, that is, has no negative powers."""
        count, radius = _POINTS_PER_TERM * terms, np.exp(-_CIRCLE_INSET / terms)
        circle = radius * np.exp(2j * np.pi * np.arange(count) / count)
        with np.errstate(all="ignore"):
            on_circle = self.shape((1 + circle[:, np.newaxis]) / 2)
            spectrum = np.fft.fft(on_circle, axis=0, norm="forward").T
            size = np.abs(spectrum)
            analytic = size[:, -terms:].max(axis=1) < _ANALYTIC_TOLERANCE * size.max(axis=1)
        if not analytic.all():
            member = self.take(int(analytic.argmin()))
            raise ModeNotFoundError(
                f"the series about R/2 diverges for the {member.describe()}: f is not analytic "
                "within R/2 of there; sausage_frequency does not need that"
            )
        coefficients = spectrum[:, : terms + 1].real / radius ** np.arange(terms + 1)
        return Taylor(self.outer_edge / 2, coefficients)

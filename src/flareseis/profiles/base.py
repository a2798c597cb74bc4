"""The interface of a density profile, and the step, which is the simplest one.

The interface is all that solvers, inversions and figures may ask of a profile.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Index, Mask, Real, checked
from flareseis.profiles.contours import Path, Route

#: The edge width is the distance between these two values of f.
EDGE_LEVELS = (0.1, 0.9)
#: Relative change in omega that is accepted from taking a nearly uniform core as uniform.
CORE_ERROR = 1e-12
_CHECK_NODES, _CHECK_TOLERANCE = 16, 1e-9  # for comparing a subclass's f with the solvers'


class SteepnessPrior(NamedTuple):
    """The name under which users set the prior of the steepness, and its default limits."""

    name: str
    low: float
    high: float


class KinkJump(NamedTuple):
    """The kink may change branch in loops thicker than this steepness, with kR above this."""

    steepness: float
    kR: float


class Taylor(NamedTuple):
    """f in powers of x, by (loop, n), where x runs from -1 to 1 between the profile's edges."""

    half_width: Real
    coefficients: Real


class Profile(ABC):
    """rho(r) = 1 - (1 - 1/contrast) f(r), with f rising from 0 to 1 (Guo et al. 2016, Eq. 1).

    The steepness may be an array, which broadcasts like NumPy; it is NaN if there is none. A
    profile also stands for its family, whose other members `with_steepness` gives.
    """

    name: str
    steepness: Real
    inner_edge: Real  # f is 0 up to here
    outer_edge: Real  # and 1 from here on; this is the radius that an observer sees

    has_steepness = True
    has_resonance = True  # without one the edge is a jump, and the ideal kink is undamped
    symbol = "p"  # of the steepness
    math_symbol = "$p$"
    kink_jump: KinkJump | None = None
    hot_kink_jump: KinkJump | None = None  # the same with gas pressure

    @abstractmethod
    def shape(self, r: np.ndarray) -> np.ndarray:
        """f between the edges, continued to complex r. Nothing is checked."""

    @abstractmethod
    def radius_at(self, rise: np.ndarray) -> np.ndarray:
        """The inverse of `shape`. For a complex f it is the r that continues the real one."""

    def rise(self, r: ArrayLike) -> Real:
        """f(r) for real r >= 0."""
        radius = checked("r/R", r, above=0, or_equal=True)
        between = self.shape(np.clip(radius, self.inner_edge, self.outer_edge))
        return np.where(radius >= self.outer_edge, 1.0, np.clip(between, 0, 1))[()]

    def density(self, r: ArrayLike, contrast: ArrayLike) -> Real:
        """rho(r) / rho_i for real r >= 0 and contrast = rho_i / rho_e."""
        return 1 - (1 - 1 / checked("contrast", contrast, above=1)) * self.rise(r)

    @property
    def edge_width(self) -> Real:
        """The distance, in R, over which f goes from 0.1 to 0.9."""
        inner, outer = (self.radius_at(np.array(level)) for level in EDGE_LEVELS)
        return outer - inner

    @property
    @abstractmethod
    def boundary_thickness(self) -> Real:
        """1 / (r f') where f = 1/2. A thin tube's kink damping rate is proportional to it."""

    @property
    def label(self) -> str:
        """The family in a few words, for messages and legends."""
        return f"{self.name} profile"

    def describe(self) -> str:
        """One member in words."""
        if not self.has_steepness:
            return self.label
        return f"{self.label}, {self.symbol} = {self.steepness.item():g}"

    # The family.

    def with_steepness(self, steepness: ArrayLike) -> Self:
        """The members of this family with that steepness. A family without one ignores it."""
        return self._at(self._checked_steepness(steepness)) if self.has_steepness else self

    @property
    def thickens_with_steepness(self) -> bool:
        """Whether a greater steepness means a thicker edge, as for l/R and unlike mu."""
        return False

    def steepness_range(self, *, kink: bool) -> tuple[float, float]:
        """Where solutions are sought, with or without the kink mode; NaN without a steepness."""
        return np.nan, np.nan

    @property
    def steepness_prior(self) -> SteepnessPrior | None:
        """The default prior, which is log-uniform; None without a steepness."""
        if not self.has_steepness:
            return None
        return SteepnessPrior("steepness", *self.steepness_range(kink=True))

    def steepness_for_boundary(self, thickness: ArrayLike) -> Real:
        """The steepness that has this `boundary_thickness`; NaN if the family has none."""
        return np.full(np.shape(thickness), np.nan)

    def take(self, which: Index | slice | int | tuple) -> Self:
        """The members that this index picks from the steepness."""
        return self._at(np.asarray(self.steepness[which]))

    def flattened(self, shape: tuple[int, ...]) -> Self:
        """One member for each element of an array of this shape, in a row."""
        steepness = self.steepness
        if steepness.shape != shape:
            steepness = np.broadcast_to(steepness, shape)
        return self._at(steepness.ravel())

    def _at(self, steepness: Real) -> Self:
        member = object.__new__(type(self))  # the solvers do this too often for copy.copy
        member.__dict__.update(self.__dict__)
        member._set_steepness(steepness)
        return member

    def _checked_steepness(self, steepness: ArrayLike) -> Real:
        return checked(self.symbol, steepness, above=-np.inf)

    def _set_steepness(self, steepness: Real) -> None:
        """Set the steepness and all that depends on it."""
        self.steepness = steepness
        self.inner_edge, self.outer_edge = np.zeros(steepness.shape), np.ones(steepness.shape)

    # For the solvers, which call these on a flattened profile. Only a profile with a resonance
    # needs those that have no default: a jump's dispersion relation is in closed form.

    #: Whether kink roots are given only if resistive modes tend to them, from this steepness up.
    kink_doubtful_from = np.inf
    #: What else may be wrong when the kink's root is not found.
    kink_advice = ""
    #: The relative difference allowed between the kinks of the `smooth_fits`.
    kink_tolerance = 0.0
    #: Whether `elements_per_length` is known, which the resistive solver needs.
    allows_resistivity = True
    #: About d ln(omega^2) / d `thickness` of the sausage mode at the step. It only saves time.
    shrinkage = 0.0
    #: The same for ln(omega^2 - k^2) of a thin, dense tube's kink. The thin-boundary formula gives
    #: the imaginary part: about -pi/2 for a linear layer.
    kink_shift = -1.5j

    def check_solvable(self) -> None:
        """Raise ValueError if the solvers would not be solving for this profile's own density."""
        if type(self).__module__.startswith(f"{__package__}.") or not self.steepness.size:
            return
        flat = self.flattened(self.steepness.shape)
        if self.has_resonance:
            legs = flat.real_path(_CHECK_NODES).legs
            r = np.concatenate([np.sqrt(leg.area_rate / leg.log_rate) for leg in legs])
            solved = np.concatenate([leg.rise for leg in legs])
        else:
            r = 2 * (np.arange(_CHECK_NODES)[:, np.newaxis] + 0.5) / _CHECK_NODES
            solved = np.where(r > 1, 1.0, 0.0)
        own = 2 * (1 - flat.density(np.nan_to_num(r), contrast=2))
        if (np.abs(own - solved) > _CHECK_TOLERANCE).any():
            raise ValueError(
                f"{type(self).__name__} changes the f of the profile that it inherits from, whose "
                "modes the solvers would give; write that f as a Formula instead"
            )

    def fault(self) -> str | None:
        """Why one member is no valid profile, if it is not."""
        return None

    def smooth_fits(self) -> "tuple[Profile, ...]":
        """Profiles that stand in for this one's kink, if f is known only for real r."""
        return ()

    @property
    def span(self) -> tuple[Real, Real]:
        """The radii inside and outside which the density counts as uniform."""
        return self.inner_edge, self.outer_edge

    @property
    def neglected_tail(self) -> Real | float:
        """The greatest 1 - f beyond the `span`."""
        return 0.0

    @property
    def core_radius(self) -> Real:
        """The first of `span`, but clear of the axis, where the kink's equations are singular."""
        return self.span[0]

    @property
    def step_radius(self) -> Real | float:
        """The radius of the step from which `thickened` starts."""
        return 1.0

    @property
    def thickness(self) -> Real:
        """How far this is from its step, in a measure that is about l/R for a thin edge."""
        raise NotImplementedError

    def thickened(self, thickness: Real) -> Self:
        """The profile on the way from the step, at 0, to this one. Only its paths are used."""
        raise NotImplementedError

    def real_path(self, nodes: int, end: Real | None = None, *, hot: bool = False) -> Path:
        """Along the real axis across the `span`, or as far as the radii `end` within it.

        A `hot` loop's sausage mode feels f nearer to the axis than a cold one's.
        """
        raise NotImplementedError

    def detour(self, nodes: int, resonant_rise: Complex, route: Route) -> Path:
        """Across the `span` through complex r, below the point where f = resonant_rise."""
        raise NotImplementedError

    def loses_kink(self, resonant_rise: Complex, *, hot: bool) -> Mask | bool:
        """Whether a kink whose resonance gets here, on the way from the step, is to be refused."""
        return False

    def is_sound(self, detour: Path, resonant_rise: Complex) -> Mask | bool:
        """Whether the resonance is the only singular point between a detour and the real axis."""
        return True

    def taylor(self, terms: int) -> Taylor:
        """The series of f up to the power `terms`; ModeNotFoundError if it diverges."""
        raise NotImplementedError

    def elements_per_length(self, r: Complex) -> Real:
        """How densely the resistive solver's elements must lie to resolve f at r."""
        return np.zeros(r.shape)


class Step(Profile):
    """A uniform loop with a sharp edge: f jumps from 0 to 1 at r = R.

    It has no steepness, and no Alfven resonance to damp its kink mode.

    Examples
    --------
    >>> from flareseis import Step
    >>> Step().density([0.5, 1.5], contrast=4).tolist()
    [1.0, 0.25]
    """

    name = "step"
    has_steepness = has_resonance = False

    def __init__(self) -> None:
        self._set_steepness(np.array(np.nan))

    def __repr__(self) -> str:
        return "Step()"

    def _set_steepness(self, steepness: Real) -> None:
        self.steepness = steepness
        self.inner_edge = self.outer_edge = np.ones(steepness.shape)

    def shape(self, r: np.ndarray) -> np.ndarray:
        return np.zeros_like(r)

    def radius_at(self, rise: np.ndarray) -> np.ndarray:
        return np.ones_like(rise) * self.outer_edge

    @property
    def boundary_thickness(self) -> Real:
        return np.zeros(self.steepness.shape)

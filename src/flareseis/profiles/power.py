"""The power profile of Guo et al. (2016), with closed forms for all that the solvers ask."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Real, checked
from flareseis.profiles.base import CORE_ERROR, Profile, SteepnessPrior, Taylor
from flareseis.profiles.contours import (
    Leg,
    Path,
    Route,
    arc_angle,
    complex_log,
    free_angle,
    gauss_rule,
)

# The ends of the ranges that the census verifies.
_LEAST_MU, _LEAST_KINK_MU, _GREATEST_MU = 0.5, 1.0, 500.0
# f changes the frequency with weight r^(mu + 4) for a cold sausage mode, else r^(mu + 2).
_SAUSAGE_WEIGHT, _KINK_WEIGHT = 4, 2
# The real path's nodes are about evenly spaced over this many e-folds of that weight.
_EVEN_EFOLDS = 10
# It is so smooth that this share of the nodes errs by less than the uniform core does.
_REAL_SHARE = 0.75
# The detour is a spiral in ln r. Its scale is ln r_A times this size and turned by this angle, in
# radians, which keeps it about midway between r_A and its image 2 pi / mu further down.
_SPIRAL_SIZE, _SPIRAL_TURN = 0.7, 1.85
# In a hot loop it is an arc, this share of the way from the resonance to the next singular point.
# Its nodes are about evenly spaced over this many times the resonance's distance from the edge.
_ARC_CLEARANCE, _ARC_SCALE = 0.52, 3
_ARC_HURRY = 0.55  # thins out its nodes next to the axis, where f matters least; by trial
_DEEPEST_CORE = 36  # e-folds; exp(-36) is the rounding error


class PowerLaw(Profile):
    """f = (r/R)^mu inside r = R (Guo et al. 2016, Eq. 7).

    Parameters
    ----------
    mu : float or array
        The steepness, above 0. The profile tends to a step as it grows.

    Raises
    ------
    ValueError
        If mu is not a positive, finite number.

    Examples
    --------
    >>> from flareseis import PowerLaw
    >>> float(PowerLaw(2).rise(0.5))
    0.25
    """

    name = "power"
    symbol, math_symbol = "mu", r"$\mu$"
    steepness_prior = SteepnessPrior("mu", 1.0, 100.0)
    shrinkage = 1.0
    kink_shift = 1.15 - 1.4j  # the mean over mu = 2 to 100

    def __init__(self, mu: ArrayLike) -> None:
        self._set_steepness(self._checked_steepness(mu))

    def __repr__(self) -> str:
        return f"PowerLaw({self.steepness})"

    def _checked_steepness(self, steepness: ArrayLike) -> Real:
        return checked("mu", steepness, above=0)

    def shape(self, r: np.ndarray) -> np.ndarray:
        return r**self.steepness

    def radius_at(self, rise: np.ndarray) -> np.ndarray:
        return rise ** (1 / self.steepness)

    @property
    def boundary_thickness(self) -> Real:
        return 2 / self.steepness

    def steepness_for_boundary(self, thickness: ArrayLike) -> Real:
        return 2 / np.asarray(thickness, float)

    def steepness_range(self, *, kink: bool) -> tuple[float, float]:
        return (_LEAST_KINK_MU if kink else _LEAST_MU), _GREATEST_MU

    @property
    def core_radius(self) -> Real:
        return CORE_ERROR ** (1 / (self.steepness + _KINK_WEIGHT))

    @property
    def thickness(self) -> Real:
        """ln(1 + 2/mu), in which the logarithm of the frequency is nearly linear."""
        return np.log1p(2 / self.steepness)

    def thickened(self, thickness: Real) -> Self:
        return self._at(2 / np.expm1(thickness))

    def real_path(self, nodes: int, end: Real | None = None, *, hot: bool = False) -> Path:
        weight = _KINK_WEIGHT if hot else _SAUSAGE_WEIGHT
        path = self._path(nodes, round(_REAL_SHARE * nodes), weight, _EVEN_EFOLDS)
        if end is None:
            return path
        rise, log_rate, area_rate = path.legs[0]  # a power law looks the same at every scale
        leg = Leg(rise * end**self.steepness, log_rate, area_rate * end**2)
        return Path(path.start * end, end, [leg], nodes)

    def detour(self, nodes: int, resonant_rise: Complex, route: Route) -> Path:
        if route.obstacles is not None:
            return self._arc(nodes, resonant_rise, route.obstacles)
        log_resonance = np.log(resonant_rise) * (1 + _KINK_WEIGHT / self.steepness)
        scale = -_SPIRAL_SIZE * np.exp(1j * _SPIRAL_TURN) * log_resonance
        return self._path(nodes, nodes, _KINK_WEIGHT, scale)

    def _path(self, nodes: int, used: int, weight: int, scale: Complex | float) -> Path:
        """From the core outwards in x = ln(f r^weight), in which f is smooth for every mu.

        The spacing grows exponentially with the distance from the end, beyond |scale|. A complex
        scale makes the path a spiral that reaches the end from the direction of -scale.
        """
        depth, log_r_per_x = _core_depth(nodes), 1 / (self.steepness + weight)
        growth = np.log(1 + depth / scale)
        offset = scale * np.exp(growth * (1 - gauss_rule(used)[0]))
        x, log_rate = scale - offset, offset * (growth * log_r_per_x)
        area = np.exp(x * (2 * log_r_per_x))
        leg = Leg(np.exp(x) / area ** (weight // 2), log_rate, log_rate * area)
        return Path(np.exp(-depth * log_r_per_x), self.outer_edge, [leg], nodes)

    def _arc(self, nodes: int, resonant_rise: Complex, obstacles: Complex) -> Path:
        """A circular arc in f, between the resonance and the obstacles that a spiral would enclose.

        It is the image of 0 < g < 1 under f = g / (g + (1 - g) exp(i angle)).
        """
        mu, seen_at = self.steepness, np.abs(arc_angle(resonant_rise))
        turn = np.exp(1j * (seen_at + _ARC_CLEARANCE * (free_angle(obstacles) - seen_at)))
        scale = _ARC_SCALE * np.log1p(np.abs(1 / resonant_rise - 1))  # -ln g beside the resonance
        growth = np.log1p(_core_depth(nodes) * mu / (mu + _KINK_WEIGHT) / scale)
        back = 1 - np.vstack([0, gauss_rule(nodes)[0]])  # the first row is the path's start
        cubic = _ARC_HURRY * back**3
        offset = scale * np.exp(growth * (back * (1 - _ARC_HURRY + cubic)))
        log_g, log_g_rate = scale - offset, offset * growth * (1 - _ARC_HURRY + 4 * cubic)
        g = np.exp(log_g)
        f_over_g = 1 / (turn + g * (1 - turn))
        r = np.exp((log_g + complex_log(f_over_g)) / mu)
        log_rate = (log_g_rate * f_over_g * (turn / mu))[1:]
        leg = Leg((g * f_over_g)[1:], log_rate, log_rate * r[1:] ** 2)
        return Path(r[0], self.outer_edge, [leg], nodes)

    def taylor(self, terms: int) -> Taylor:
        # f = ((1 + x) / 2)^mu, in logarithms because 2^-mu and the binomials each leave the range.
        mu, n = self.steepness[:, np.newaxis], np.arange(terms)
        ratios = (mu - n) / (n + 1)
        with np.errstate(divide="ignore"):  # a whole mu ends the series
            logarithms = np.cumsum(np.log2(np.abs(ratios)), axis=1)
        higher = np.cumprod(np.sign(ratios), axis=1) * np.exp2(logarithms - mu)
        return Taylor(self.outer_edge / 2, np.hstack([np.exp2(-mu), higher]))

    def elements_per_length(self, r: Complex) -> Real:
        """An element for every two e-folds of distance from R, beyond the edge's own 1/mu."""
        return 0.5 / (np.abs(1 - r) + 1 / self.steepness)


def _core_depth(nodes: int) -> float:
    """The core counts as uniform where that errs by less than exp(-depth).

    The depth grows with the nodes, so that a refinement tests this approximation too: quickly
    up to 26 (an error of 5e-12), which the first refinement reaches, and slowly from there.
    """
    return min(nodes + 6, 26 + nodes / 8, _DEEPEST_CORE)

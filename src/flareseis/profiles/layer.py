"""The four layer profiles of Chen et al. (2015), with closed forms for all that the solvers ask."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Mask, Real, checked
from flareseis.profiles.base import KinkJump, Profile, SteepnessPrior, Taylor
from flareseis.profiles.contours import Leg, Path, Route, arc_angle, free_angle, gauss_rule

# Searches end where a layer is as good as a step, and where the census ends.
_THINNEST, _WIDEST = 0.001, 1.98
# The detour's arc lies this far from the one through r_A towards the next singular point.
_ARC_CLEARANCE = 0.45
# Its nodes crowd towards the inner edge once the resonance or the axis is this near to that, in s.
_NEAR_RESONANCE, _NEAR_AXIS = 0.3, 0.1
# A resonance has turned back once its f is this close to 0, and more imaginary than real.
_TURNED_BACK = 0.2
_TAYLOR_TERMS = 32  # the coefficients of every shape are below rounding by then


class LayerShape(NamedTuple):
    """f(s) across a layer, 0 <= s <= 1. Both functions also hold for complex arguments."""

    rise: Callable[[np.ndarray], np.ndarray]
    inverse: Callable[[np.ndarray], np.ndarray]
    middle_slope: float  # df/ds where f = 1/2
    mirrors: tuple[int, ...] = ()  # the edges about which f is even
    widest_kink: float = _WIDEST  # the l/R up to which the census verifies the kink
    kink_jump: KinkJump | None = None
    hot_kink_jump: KinkJump | None = None
    kink_doubtful_from: float = np.inf
    # The l/R beyond which a kink is refused if its resonance has turned back
    widest_turned_kink: float = np.inf
    widest_turned_hot_kink: float = np.inf


LAYER_SHAPES = {
    # Two kink branches meet at l/R = 0.6 and kR = 0.89 or more, and draw near from kR = 0.6.
    # Beyond that kR the resonance turns back to the inner edge. Gas pressure brings that about in
    # thinner layers, and at any kR.
    "linear": LayerShape(
        lambda s: s,
        lambda f: f,
        1.0,
        kink_jump=KinkJump(0.6, 0.6),
        hot_kink_jump=KinkJump(0.35, 0.0),
        widest_turned_kink=1.7,
        widest_turned_hot_kink=0.8,
    ),
    "parabolic": LayerShape(lambda s: s * s, np.sqrt, np.sqrt(2), mirrors=(0,)),
    # By about l/R = 0.8 the resonance has turned back to the inner edge. The root goes on, but
    # no longer depends on kR or on the contrast, so it is no oscillation of the loop as a whole.
    "inverse-parabolic": LayerShape(
        lambda s: s * (2 - s),
        lambda f: 1 - np.sqrt(1 - f),
        np.sqrt(2),
        mirrors=(1,),
        widest_kink=0.8,
        kink_doubtful_from=0.8,
    ),
    # With a beta above about 1, two kink branches meet at an l/R between 1 and 1.1.
    "sine": LayerShape(
        lambda s: (1 - np.cos(np.pi * s)) / 2,
        lambda f: np.arccos(1 - 2 * f) / np.pi,
        np.pi / 2,
        mirrors=(0, 1),
        hot_kink_jump=KinkJump(1.0, 0.0),
    ),
}


class Layer(Profile):
    """A uniform core and a layer of width l centred on R (Chen et al. 2015).

    With s = (r - R + l/2) / l, the shapes are linear, f = s; parabolic, f = s^2;
    inverse-parabolic, f = 1 - (1 - s)^2; and sine, f = (1 - cos(pi s)) / 2.

    Parameters
    ----------
    shape : str
        "linear", "parabolic", "inverse-parabolic" or "sine".
    width : float or array
        l/R, between 0 and 2. It is this profile's steepness.

    Raises
    ------
    ValueError
        If the shape is unknown or the width is out of range.

    Examples
    --------
    >>> from flareseis import Layer
    >>> round(float(Layer("linear", 0.5).edge_width), 3)
    0.4
    """

    symbol, math_symbol = "l/R", "$l/R$"
    thickens_with_steepness = True
    steepness_prior = SteepnessPrior("width", 0.02, 0.7)

    def __init__(self, shape: str, width: ArrayLike) -> None:
        if not isinstance(shape, str) or shape not in LAYER_SHAPES:
            raise ValueError(f"layer shape must be one of {', '.join(LAYER_SHAPES)}, got {shape!r}")
        self.name = shape
        self.kink_jump, self.hot_kink_jump = self._form.kink_jump, self._form.hot_kink_jump
        self.kink_doubtful_from = self._form.kink_doubtful_from
        # The loop's effective radius is where f = 1/2.
        self.shrinkage = float(1 - 2 * self._form.inverse(np.array(0.5)))
        self.kink_shift = Profile.kink_shift / self._form.middle_slope
        self._set_steepness(self._checked_steepness(width))

    def __repr__(self) -> str:
        return f"Layer({self.name!r}, {self.steepness})"

    @property
    def _form(self) -> LayerShape:
        return LAYER_SHAPES[self.name]  # not stored, since its lambdas cannot be pickled

    def _checked_steepness(self, steepness: ArrayLike) -> Real:
        return checked("layer width l/R", steepness, above=0, below=2)

    def _set_steepness(self, steepness: Real) -> None:
        self.steepness = steepness
        self.inner_edge, self.outer_edge = 1 - steepness / 2, 1 + steepness / 2

    def shape(self, r: np.ndarray) -> np.ndarray:
        return self._form.rise((r - self.inner_edge) / self.steepness)

    def radius_at(self, rise: np.ndarray) -> np.ndarray:
        return self.inner_edge + self.steepness * self._form.inverse(rise)

    @property
    def label(self) -> str:
        return f"{self.name} layer"

    @property
    def boundary_thickness(self) -> Real:
        """With r = R, as is usual for a thin layer."""
        return self.steepness / self._form.middle_slope

    def steepness_for_boundary(self, thickness: ArrayLike) -> Real:
        return np.asarray(thickness, float) * self._form.middle_slope

    def steepness_range(self, *, kink: bool) -> tuple[float, float]:
        return _THINNEST, (self._form.widest_kink if kink else _WIDEST)

    @property
    def thickness(self) -> Real:
        return self.steepness

    def thickened(self, thickness: Real) -> Self:
        return self._at(thickness)

    def real_path(self, nodes: int, end: Real | None = None, *, hot: bool = False) -> Path:
        reach = np.ones_like(self.steepness) if end is None else (end - 1) / self.steepness + 0.5
        leg = self._leg(gauss_rule(nodes)[0] * reach, reach)
        return Path(self.inner_edge, self.outer_edge if end is None else end, [leg], nodes)

    def detour(self, nodes: int, resonant_rise: Complex, route: Route) -> Path:
        """An arc from s = 0 to 1. The axis, r = 0, is never enclosed."""
        point = self._form.inverse(resonant_rise)
        seen_at, obstacles = np.abs(arc_angle(point)), route.obstacles
        if obstacles is not None:
            s = self._form.inverse(obstacles)
            obstacles = np.concatenate([s, *(2 * mirror - s for mirror in self._form.mirrors)])
        angle = seen_at + _ARC_CLEARANCE * (free_angle(obstacles) - seen_at)
        axis = self.inner_edge / self.steepness
        t, t_rate = _crowded_nodes(
            nodes, np.minimum(np.abs(point) / _NEAR_RESONANCE, axis / _NEAR_AXIS)
        )
        turn = np.exp(1j * (angle * (2 * t - 1)))
        s = (turn - np.exp(-1j * angle)) * (-0.5j / np.sin(angle))
        leg = self._leg(s, turn * (angle / np.sin(angle) * t_rate))
        return Path(self.inner_edge, self.outer_edge, [leg], nodes)

    def loses_kink(self, resonant_rise: Complex, *, hot: bool) -> Mask | bool:
        widest = self._form.widest_turned_hot_kink if hot else self._form.widest_turned_kink
        too_wide = self.steepness > widest
        if not too_wide.any():
            return False
        near = np.abs(resonant_rise) < _TURNED_BACK
        return too_wide & near & (resonant_rise.real < -resonant_rise.imag)

    def _leg(self, s: np.ndarray, s_rate: np.ndarray) -> Leg:
        r, r_rate = self.inner_edge + self.steepness * s, self.steepness * s_rate
        return Leg(self._form.rise(s), r_rate / r, r_rate * r)

    def taylor(self, terms: int) -> Taylor:
        # Cauchy's integral around |x| = 1.
        circle = np.exp(2j * np.pi * np.arange(_TAYLOR_TERMS) / _TAYLOR_TERMS)
        series = np.fft.fft(self._form.rise((1 + circle) / 2), norm="forward").real
        coefficients = np.zeros((len(self.steepness), terms + 1))
        coefficients[:, :_TAYLOR_TERMS] = series[: terms + 1]
        return Taylor(self.steepness / 2, coefficients)

    def elements_per_length(self, r: Complex) -> Real:
        return 1 / self.steepness


def _crowded_nodes(nodes: int, room: Real) -> tuple[Real, Real | float]:
    """Points of 0..1 and their rate, which crowd towards 0 where `room` is less than 1."""
    t = gauss_rule(nodes)[0]
    if not (room < 1).any():
        return t, 1.0
    first_rate = np.sqrt(np.minimum(room, 1))
    bend = (1 - first_rate) * t
    return (first_rate + bend) * t, first_rate + 2 * bend

"""The census's formulas, and the second integrator's paths for them. Nothing is from flareseis.

The solver gets only the text. The integrator gets f's inverse in closed form, and takes the kink
along a line of constant Im w, w = ln(f / (1 - f)), which passes below every resonance and above
every singular point of these formulas.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array
from scipy.special import expit

_DEPTH = 2.5  # -Im w; the singular points lie at pi
_REACH = 26  # the greatest |Re w|: f is within 5e-12 of 0 and 1 at the ends
_STRETCH = 3.5  # the steps in w are cosh(3.5) = 17 times longer at the ends than in the middle
_TAIL = 31  # e-folds of a tanh edge that the sausage mode is integrated through
_NEAR_AXIS = 1e-4  # where the sausage mode's path starts


def odds_path(t: Array, depth: Array | float) -> tuple[Array, Array, Array]:
    """f, 1 - f and df/dt along the line Im w = -depth, for t from 0 to 1."""
    u, scale = 2 * t - 1, _REACH / np.sinh(_STRETCH)
    odds = np.exp(scale * np.sinh(_STRETCH * u) - 1j * depth)
    rise, rest = odds / (1 + odds), 1 / (1 + odds)
    return rise, rest, rise * rest * 2 * scale * _STRETCH * np.cosh(_STRETCH * u)


class Family(NamedTuple):
    """f(x, p) as text and as code; and from (f, 1 - f, p), x and dx/df."""

    text: str
    steepness: tuple[float, float]
    rise: Callable[[Array, Array], Array]
    inverse: Callable[[Array, Array, Array], tuple[Array, Array]]
    span: Callable[[Array], tuple] = lambda p: (_NEAR_AXIS, 1)
    has_kink: bool = True

    def middle(self, p: Array) -> Array:
        half = np.full_like(p, 0.5)
        return self.inverse(half, half, p)[0]

    def path(
        self, m: int, p: Array, t: Array, depth: Array | None = None
    ) -> tuple[Array, Array, Array]:
        """x, f and dx/dt, for t from 0 to 1."""
        if m:
            rise, rest, rate = odds_path(t, _DEPTH if depth is None else depth)
            x, slope = self.inverse(rise, rest, p)
            return x, rise, slope * rate
        u = 2 * t - 1
        # In ln x, with steps that shrink to nothing at the middle, where a corner may lie.
        half = np.full_like(p, 0.5)
        middle, slope = self.inverse(half, half, p)
        length = np.log(np.where(u < 0, *self.span(p)) / middle)
        growth = np.arcsinh(np.abs(length) * middle / slope)
        x = middle * np.exp(length * np.sinh(growth * u * u) / np.sinh(growth))
        rate = x * length * 4 * growth * u * np.cosh(growth * u * u) / np.sinh(growth)
        return x, self.rise(x, p), rate


def _tanh(c: float, steepness: tuple[float, float]) -> Family:
    def rise(x: Array, p: Array) -> Array:
        first, last = expit(-2 * p * c), expit(2 * p * (1 - c))
        return (expit(2 * p * (x - c)) - first) / (last - first)

    def inverse(f: Array, rest: Array, p: Array) -> tuple[Array, Array]:
        before, after = expit(-2 * p * c), expit(-2 * p * (1 - c))
        total = 1 - before - after
        low, high = before + total * f, after + total * rest
        return c + (np.log(low) - np.log(high)) / (2 * p), total / (2 * p * low * high)

    text = f"(tanh(p*(x - {c})) + tanh({c}*p))/(tanh((1 - {c})*p) + tanh({c}*p))"
    # Going on through the uniform outside would only amplify the errors of a leaky mode.
    return Family(
        text, steepness, rise, inverse, lambda p: (_NEAR_AXIS, np.minimum(c + _TAIL / (2 * p), 1))
    )


def _exponential_inverse(f: Array, rest: Array, p: Array) -> tuple[Array, Array]:
    scaled = f + rest * np.exp(-p)
    return 1 + np.log(scaled) / p, -np.expm1(-p) / (p * scaled)


def _arctan_inverse(f: Array, rest: Array, p: Array) -> tuple[Array, Array]:
    angle = (f - rest) * np.arctan(p / 2)
    return 0.5 + np.tan(angle) / p, 2 * np.arctan(p / 2) / (p * np.cos(angle) ** 2)


FORMULAS = {
    "exponential": Family(
        "(exp(p*x) - 1)/(exp(p) - 1)",
        (3, 500),
        lambda x, p: np.expm1(p * x) / np.expm1(p),
        _exponential_inverse,
    ),
    "tanh": _tanh(0.7, (4, 1000)),
    # In a thicker one, the leakiest modes grow so much along the tail that this integrator's own
    # errors make roots of their own, and it cannot count the true ones.
    "tanh at 0.15 R": _tanh(0.15, (40, 5000)),
    # Branch points 1/p from the real axis, and tails that fall only as 1/distance.
    "arctan": Family(
        "(1 + arctan(p*(x - 0.5))/arctan(p/2))/2",
        (10, 2000),
        lambda x, p: (1 + np.arctan(p * (x - 0.5)) / np.arctan(p / 2)) / 2,
        _arctan_inverse,
    ),
    "abs ramp": Family(
        "(abs(x - 0.6 + p/2) - abs(x - 0.6 - p/2) + p)/(2*p)",
        (0.001, 0.3),
        lambda x, p: (x - 0.6) / p + 0.5,
        lambda f, rest, p: (0.6 + p * (f - 0.5), p),
        span=lambda p: (0.6 - p / 2, 0.6 + p / 2),
    ),
    # Two straight lines that meet at x = p, where f = 1/2. The resonance is on the corner.
    "abs corner": Family(
        "1/2 + ((x - p + abs(x - p))/(1 - p) + (x - p - abs(x - p))/p)/4",
        (0.1, 0.98),
        lambda x, p: 0.5 + (x - p) / np.where(x < p, p, 1 - p) / 2,
        lambda f, rest, p: (p, np.ones_like(p)),  # needed at f = 1/2 only
        has_kink=False,
    ),
}

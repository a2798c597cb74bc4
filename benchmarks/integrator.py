"""A second dispersion function for the ideal modes. It imports nothing from flareseis.

With D = rho (omega^2 - k^2 v_A^2) and u = r xi, the equations

    dP / d ln r = D u,    du / d ln r = (m^2 - r^2 kappa^2) P / D

are integrated by classical Runge-Kutta steps and matched to K_m outside. In a cold loop
kappa^2 = D, and the kink's path through complex r is fixed: unlike the solver's, it does not depend
on the frequency. For a step this is the closed form in Bessel functions. The unknown is
d = omega^2 - k^2. Arrays of d have the loops on their last axis.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy import ndarray as Array
from scipy import special

from benchmarks import gas
from benchmarks.formulas import FORMULAS, odds_path

RISES: dict[str, Callable[[Array], Array]] = {
    "linear": lambda s: s,
    "parabolic": lambda s: s**2,
    "inverse-parabolic": lambda s: 1 - (1 - s) ** 2,
    "sine": lambda s: np.sin(np.pi * s / 2) ** 2,
}
# From f and 1 - f to s and ds/df.
INVERSES: dict[str, Callable[[Array, Array], tuple]] = {
    "linear": lambda f, rest: (f, 1),
    "parabolic": lambda f, rest: (np.sqrt(f), 0.5 / np.sqrt(f)),
    "inverse-parabolic": lambda f, rest: (1 - np.sqrt(rest), 0.5 / np.sqrt(rest)),
    "sine": lambda f, rest: (
        2 / np.pi * np.arctan(np.sqrt(f / rest)),
        1 / (np.pi * np.sqrt(f) * np.sqrt(rest)),
    ),
}


@dataclass(frozen=True)
class Sample:
    """Loops of one profile, and the mode in question: m = 0 (sausage) or 1 (kink)."""

    m: int
    profile: str
    steepness: Array
    contrast: Array
    k: Array
    squeeze: Array | float = 1.0  # of a formula towards its middle; 0 would be a step
    beta: Array | float = 0.0
    temperature_ratio: Array | float = 1.0

    def __len__(self) -> int:
        return len(self.k)

    def __getitem__(self, which: Array | slice) -> "Sample":
        names = "steepness", "contrast", "k", "squeeze", "beta", "temperature_ratio"
        arrays = (np.broadcast_to(getattr(self, name), len(self))[which] for name in names)
        return Sample(self.m, self.profile, *arrays)

    @property
    def hot(self) -> bool:
        return bool(np.any(self.beta))

    @property
    def plasma(self) -> gas.Plasma:
        return gas.Plasma(self.contrast, self.beta, self.temperature_ratio)

    def waves(self, d: Array, rise: Array | float) -> tuple[Array, Array | float]:
        """D and kappa^2 / D where f = rise."""
        if self.hot:
            return self.plasma.waves(d + self.k**2, self.k**2, rise)
        return d - (d + self.k**2) * (1 - 1 / self.contrast) * rise, 1.0

    def wavenumber_squared(self, d: Array, rise: Array | float) -> Array:
        alfven, ratio = self.waves(d, rise)
        return alfven * ratio

    def outside(self, d: Array) -> Array:
        """kappa^2 outside the loop, mu_e^2."""
        return self.wavenumber_squared(d, 1.0)


class Shooter:
    """The loops of a sample, each on a path of `steps` steps from its core to its outer edge.

    The path of a hot kink holds only for d close to `near`.
    """

    def __init__(self, sample: Sample, steps: int, near: Array | None = None) -> None:
        self.sample = sample
        x = np.linspace(0, 1, 2 * steps + 1)[:, np.newaxis]
        depth = None
        if sample.m and sample.hot and near is not None:
            depth = sample.plasma.path_depth(near + sample.k**2, sample.k**2)
        if sample.profile == "step":
            r = rise = rate = np.ones((1, len(sample)))
        elif depth is not None and sample.profile not in FORMULAS:
            r, rise, rate = _hot_detour(sample, x, depth)
        elif sample.profile == "power":
            r, rise, rate = _power_path(sample.m, sample.steepness, x)
        elif family := FORMULAS.get(sample.profile):
            position, rise, slope = family.path(sample.m, sample.steepness, x, depth)
            r = sample.squeeze * position + (1 - sample.squeeze) * family.middle(sample.steepness)
            rate = sample.squeeze * slope / r
        else:
            r, s, rate = (_layer_detour if sample.m else _layer_path)(sample.steepness, x)
            rise = RISES[sample.profile](s)
        self.start, self.edge = r[0], r[-1]
        self.rise, self._weight, self._area = rise, rate / steps, rate / steps * r * r

    def fields(self, d: Array) -> Iterator[tuple[Array, Array]]:
        """(P, u) of the solution that is regular on the axis, at the start and after each step."""
        m, ratio = self.sample.m, self.sample.waves(d, 0.0)[1]
        x = np.sqrt(d * ratio + 0j) * self.start
        j0, j1 = special.jv(0, x), special.jv(1, x) / x
        pressure, flux = (d * j1, j0 - j1) if m else (j0, -(self.start**2) * ratio * j1)
        yield pressure, flux
        hot, drop = self.sample.hot, d - self.sample.outside(d)

        def coefficients(i: int) -> tuple[Array, Array]:
            rise, weight = self.rise[i], self._weight[i]
            local, ratio = self.sample.waves(d, rise) if hot else (d - drop * rise, 1)
            return local * weight, (weight / local if m else 0) - self._area[i] * ratio

        a0, b0 = coefficients(0)
        for i in range(1, len(self.rise), 2):
            (a, b), (a1, b1) = coefficients(i), coefficients(i + 1)
            p1, u1 = a0 * flux, b0 * pressure
            p2, u2 = a * (flux + 0.5 * u1), b * (pressure + 0.5 * p1)
            p3, u3 = a * (flux + 0.5 * u2), b * (pressure + 0.5 * p2)
            p4, u4 = a1 * (flux + u3), b1 * (pressure + p3)
            pressure = pressure + (p1 + p4 + 2 * (p2 + p3)) * (1 / 6)
            flux = flux + (u1 + u4 + 2 * (u2 + u3)) * (1 / 6)
            a0, b0 = a1, b1
            yield pressure, flux

    def mismatch(self, d: Array) -> Array:
        """Zero at a mode, and analytic in d but for a cut from mu_e = 0."""
        for pressure, flux in self.fields(d):  # noqa: B007 (only the last counts)
            pass
        outside, ratio = self.sample.waves(d + 0j, 1.0)
        x = np.sqrt(-outside * ratio) * self.edge
        if not self.sample.m:  # a leaky mode lies across the cut; trapped ones keep a margin
            x = np.where(np.angle(x) > 0.05, -x, x)
        x = np.where(x == 0, 1e-100, x)
        quotient = x * special.kve(0, x) / special.kve(1, x)
        if self.sample.m:
            return pressure + flux * outside / (1 + quotient)
        return pressure - flux * quotient / (ratio * self.edge**2)


def polished(sample: Sample, omega: Array, steps: int) -> Array:
    """omega after a Newton step, extrapolated from `steps` and twice as many."""
    d = omega**2 - sample.k**2
    moves = []
    for count in (steps, 2 * steps):
        here, beside = Shooter(sample, count, d).mismatch(d * np.array([[1], [1 + 1e-8]]))
        moves.append(1e-8 * d * here / (here - beside))
    return omega + (16 * moves[1] - moves[0]) / 15 / (2 * omega)


def _power_path(m: int, mu: Array, x: Array) -> tuple[Array, Array, Array]:
    """r, f and d ln r / dx. It starts where r^(mu + 2) = exp(-34), and slows towards the edge."""
    stretch = 6 if m else 4
    scale = 34 * mu / (mu + 2) / np.sinh(stretch)
    log_rise = -scale * np.sinh(stretch * (1 - x))
    rate = scale * stretch * np.cosh(stretch * (1 - x))
    if m:  # f turns through the lower half plane, where the resonance lies
        turned = np.exp(3 * log_rise)
        log_rise, rate = log_rise - 2.5j * (1 - turned), rate * (1 + 7.5j * turned)
    return np.exp(log_rise / mu), np.exp(log_rise), rate / mu


def _hot_detour(sample: Sample, x: Array, depth: Array) -> tuple[Array, Array, Array]:
    """r, f and d ln r / dx along the line Im ln(f / (1 - f)) = -depth."""
    rise, rest, rate = odds_path(x, depth)
    if sample.profile == "power":
        return rise ** (1 / sample.steepness), rise, rate / (sample.steepness * rise)
    s, slope = INVERSES[sample.profile](rise, rest)
    r = 1 + sample.steepness * (s - 0.5)
    return r, rise, sample.steepness * slope * rate / r


def _layer_path(width: Array, x: Array) -> tuple[Array, Array, Array]:
    """r, s and d ln r / dx along the real axis, evenly in sqrt(r)."""
    inner = np.sqrt(1 - width / 2)
    span = width / (np.sqrt(1 + width / 2) + inner)
    root = inner + span * x
    return root**2, span * x * (root + inner) / width, 2 * span / root


def _layer_detour(width: Array, x: Array) -> tuple[Array, Array, Array]:
    """r, s and d ln r / dx on a cubic that hangs below the layer and bulges past both edges."""
    y, y_rate = x * x * (3 - 2 * x), 6 * x * (1 - x)
    left, right = -0.6 - 0.8j, 1.6 - 0.8j
    s = 3 * y * (1 - y) * (left * (1 - y) + right * y) + y**3
    s_rate = 3 * (left * (1 - y) ** 2 + 2 * (right - left) * y * (1 - y) + (1 - right) * y**2)
    r = 1 + width * (s - 0.5)
    return r, s, width * s_rate * y_rate / r

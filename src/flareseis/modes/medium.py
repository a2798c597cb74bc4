"""The plasma of a batch of loops: what turns f into the coefficients of the wave equation.

The total pressure P and u = r xi obey

    P' = D u / r,    u' = (m^2 / (r D) - r C) P,

for azimuthal number m = 0 (sausage) or 1 (kink). D = rho (omega^2 - k^2 v_A^2) vanishes at the
Alfven resonance. C is the plasma's compressibility, which is 1 without gas pressure. Where both are
uniform, the radial wavenumber is kappa = sqrt(C D).

The solvers' unknown is d = omega^2 - k^2, the value of D on the axis. Radial overtones differ in d
by a large factor for any k and contrast, which makes it the safe variable to follow.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from flareseis.arrays import Complex, Index, Mask, Real

ADIABATIC_INDEX = 5 / 3


class Coefficients(NamedTuple):
    """D and C at some place."""

    alfven: np.ndarray
    compressibility: np.ndarray | float = 1.0

    @property
    def wavenumber_squared(self) -> np.ndarray:
        return self.alfven * self.compressibility


class Plasma(NamedTuple):
    """The equilibrium at some place: rho, B^2 and c_s^2, in units of rho_i, B_i^2 and v_Ai^2."""

    density: np.ndarray
    field_squared: np.ndarray | float = 1.0
    sound_squared: np.ndarray | float = 0.0

    @property
    def alfven_squared(self) -> np.ndarray:
        return self.field_squared / self.density

    @property
    def stiffness(self) -> np.ndarray:
        """rho (v_A^2 + c_s^2), with which the plasma resists compression across the field."""
        return self.field_squared + self.density * self.sound_squared

    @property
    def cusp_squared(self) -> np.ndarray:
        """The square of the speed of slow waves that are short across the field."""
        return self.field_squared * self.sound_squared / self.stiffness


@dataclass
class Medium:
    """Loops without gas pressure, as in Guo et al. (2016). Every array has one value a loop."""

    contrast: Real
    k: Real

    hot: ClassVar[bool] = False

    def take(self, which: Index | slice) -> Self:
        return type(self)(*(getattr(self, name)[which] for name in self.__match_args__))

    def subset(self, which: Index) -> Self:
        """`take` for increasing indices, which spares the copy when they are all there."""
        return self if len(which) == len(self.k) else self.take(which)

    @cached_property
    def k_squared(self) -> Real:
        return self.k**2

    @cached_property
    def thinning(self) -> Real:
        """By how much the density falls from the axis to the outside."""
        return 1 - 1 / self.contrast

    def describe(self, i: int) -> str:
        return f"contrast = {self.contrast[i]:g}, kR = {self.k[i]:g}"

    def plasma(self, rise: np.ndarray | float) -> Plasma:
        """The equilibrium where f = rise."""
        return Plasma((1 - rise) + rise / self.contrast)

    def drop(self, d: Complex) -> Complex:
        """By how much rho omega^2 falls from the axis to the outside."""
        return (d + self.k_squared) * self.thinning

    def coefficients(self, d: Complex, rise: np.ndarray) -> Coefficients:
        """D and C where f = rise."""
        return Coefficients(d - self.drop(d) * rise)

    def core(self, d: Complex) -> Coefficients:
        return Coefficients(d)

    def exterior(self, d: Complex) -> Coefficients:
        return Coefficients((d + self.k_squared) / self.contrast - self.k_squared)

    def fast_root(self, wavenumber_squared: np.ndarray) -> np.ndarray:
        """The d of the fast wave that has this kappa^2 on the axis."""
        return wavenumber_squared

    def resonant_rise(self, d: Complex) -> Complex:
        """The f at which D = 0."""
        return d / self.drop(d)

    def slow_speed(self) -> Real | float:
        """The phase speed below which a mode would resonate with slow waves, or leak as one."""
        return 0.0

    def thin_kink_root(self) -> np.ndarray:
        """d for the kink of a thin step: omega^2 = k^2 (B_i^2 + B_e^2) / (rho_i + rho_e)."""
        outside = self.plasma(1.0)
        return self.k_squared * (outside.field_squared - outside.density) / (1 + outside.density)

    def is_slower(self, d: Complex, speed: Real | float) -> Mask:
        """Whether a root's phase speed is below this one."""
        return np.sqrt(d + self.k_squared).real < self.k * speed

    def obstacles(self, d: Complex) -> Complex | None:
        """The f, by (point, loop), at which the kink's equations are singular, but for r_A."""
        return None


# The cusp speed is a smooth function of f, whose peak these samples find to about 0.1 %.
_CUSP_SAMPLES = np.linspace(0, 1, 17)[:, np.newaxis]
# The denominator of C is a cubic in f. This matrix turns four samples into its coefficients.
_CUBIC_SAMPLES = np.linspace(0, 1, 4)[:, np.newaxis]
_TO_CUBIC = np.linalg.inv(np.vander(_CUBIC_SAMPLES.ravel(), increasing=True))
_THIRD_TURNS = np.exp(2j * np.pi / 3 * np.arange(3))[:, np.newaxis]
_NEARLY_ZERO = 1e-100


@dataclass
class HotMedium(Medium):
    """Loops whose temperature follows the same f as their density, at a uniform total pressure.

    beta is 8 pi p / B^2 on the axis, and temperature_ratio is T_i / T_e.
    """

    beta: Real
    temperature_ratio: Real

    hot = True

    def describe(self, i: int) -> str:
        return f"{super().describe(i)}, {self._describe_gas(i)}"

    def _describe_gas(self, i: int) -> str:
        return f"beta = {self.beta[i]:g}, temperature_ratio = {self.temperature_ratio[i]:g}"

    def plasma(self, rise: np.ndarray | float) -> Plasma:
        density = 1 - self.thinning * rise
        heat = self.beta - (self.beta - self.beta / self.temperature_ratio) * rise  # beta T / T_i
        return Plasma(density, (1 + self.beta) - density * heat, ADIABATIC_INDEX / 2 * heat)

    def _k_squared_at(self, d: Complex) -> np.ndarray:
        return self.k_squared

    def coefficients(self, d: Complex, rise: np.ndarray | float) -> Coefficients:
        density, field_squared, sound_squared = self.plasma(rise)
        k_squared = self._k_squared_at(d)
        inertia = density * (d + k_squared)
        above_sound = (d + k_squared) - k_squared * sound_squared
        return Coefficients(
            inertia - k_squared * field_squared,
            above_sound / (field_squared * above_sound + sound_squared * inertia),
        )

    def core(self, d: Complex) -> Coefficients:
        k_squared, sound_squared = self._k_squared_at(d), ADIABATIC_INDEX / 2 * self.beta
        above_sound = d + k_squared * (1 - sound_squared)
        return Coefficients(d, above_sound / (d * (1 + sound_squared) + k_squared))

    def exterior(self, d: Complex) -> Coefficients:
        return self.coefficients(d, 1.0)

    def fast_root(self, wavenumber_squared: np.ndarray) -> np.ndarray:
        k_squared, sound_squared = self.k_squared, ADIABATIC_INDEX / 2 * self.beta
        half = (wavenumber_squared * (1 + sound_squared) - k_squared * (1 - sound_squared)) / 2
        return half + np.sqrt(half**2 + wavenumber_squared * k_squared)

    def _alfven_quadratic(self, d: Complex) -> tuple[Complex, Real]:
        """(q, c) such that D = (d - q f) (1 - c f / q). So D vanishes at f = d/q and f = q/c."""
        thinning, cooling = self.thinning, 1 - 1 / self.temperature_ratio
        tension = self.k_squared * self.beta
        slope, curvature = (
            self.drop(d) + tension * (thinning + cooling),
            tension * thinning * cooling,
        )
        return slope * (1 + np.sqrt(1 - 4 * curvature * d / slope**2)) / 2, curvature

    def resonant_rise(self, d: Complex) -> Complex:
        return d / self._alfven_quadratic(d)[0]

    def slow_speed(self) -> Real:
        plasma = self.plasma(_CUSP_SAMPLES)
        outside = self.plasma(1.0).sound_squared
        return np.sqrt(np.maximum(plasma.cusp_squared.max(axis=0), outside))

    def obstacles(self, d: Complex) -> Complex:
        """The second zero of D, and the three poles of C, at which omega = k c_T."""
        plasma, (slope, curvature) = self.plasma(_CUBIC_SAMPLES), self._alfven_quadratic(d)
        tension = self.k_squared * plasma.field_squared * plasma.sound_squared
        cubic = _TO_CUBIC @ (plasma.stiffness * (d + self.k_squared) - tension)
        # In 1/f, since all but one are at infinity if the temperature is uniform.
        inverses = np.vstack([curvature / slope, _cubic_roots(*cubic[1:] / cubic[0])])
        return 1 / (inverses + _NEARLY_ZERO)


def _cubic_roots(a: Complex, b: Complex, c: Complex) -> Complex:
    """The roots of x^3 + a x^2 + b x + c, by Cardano's formula."""
    shift = a / 3
    p, q = b / 3 - shift**2, (shift * b - c) / 2 - shift**3
    root = np.sqrt(q * q + p**3)
    cube = q + np.where((q.conj() * root).real < 0, -root, root)  # the sum that does not cancel
    u = (cube + _NEARLY_ZERO) ** (1 / 3) * _THIRD_TURNS
    return u - p / u - shift


class CutoffMedium(HotMedium):
    """Hot loops at the sausage mode's cutoff, where omega = k v_Ae.

    That ties k to the unknown d, so the k that is stored counts only as a first guess.
    """

    def describe(self, i: int) -> str:
        return f"contrast = {self.contrast[i]:g}, {self._describe_gas(i)}"

    def _k_squared_at(self, d: Complex) -> np.ndarray:
        return d / (self.plasma(1.0).alfven_squared - 1)

    def exterior(self, d: Complex) -> Coefficients:
        return Coefficients(np.zeros_like(d))

    def wavenumber(self, d: Complex) -> Real:
        """k_c for a root d."""
        return np.sqrt(self._k_squared_at(d).real)

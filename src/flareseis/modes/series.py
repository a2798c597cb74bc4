"""The paper's dispersion relation for sausage modes, from regular power series.

Where the density varies, the displacement obeys xi'' + xi'/r + (D - 1/r^2) xi = 0, with
D = rho omega^2 - k^2. Two solutions are expanded about the middle of that region: r = R/2 for
the power profile or a formula (Guo et al. 2016, Eq. 3) and r = R for a layer (Chen et al. 2015).
The variable is x = (r - middle) / half-width, so the edges are x = -1 and 1 and no power overflows.
"""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Complex, Index, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.modes.ideal.verdict import sausage_from_root
from flareseis.modes.roots import ROOT_TOLERANCE, secant
from flareseis.modes.uniform import core_fields, exterior_ratio
from flareseis.profiles import Profile

_LARGEST_TRUNCATION_ERROR = 0.01  # a root further off than this may be another mode's
_LEAST_TERMS = 4  # the singular series starts with that many


def series_sausage(
    profile: Profile, contrast: ArrayLike, kR: ArrayLike, terms: int = 101
) -> Complex:
    """omega R / v_Ai from the series up to the power N = `terms`; broadcasts like NumPy.

    The shooting solver only says where to look: the result is the truncated series' own root.
    A power profile needs N of about mu or more, and a layer needs (l / 2R)^N to be small. A root
    more than 1 % from the true one raises ModeNotFoundError. A step needs no series: its
    relation is in closed form, the same that the shooting solver uses. A formula must be analytic
    within R/2 of r = R/2, and raises ModeNotFoundError if it is not.
    """
    check_terms(terms)
    loops, shape = flat_batch(0, profile, contrast, kR)
    seed = ideal_sausage(profile, contrast, kR).ravel()
    if not profile.has_resonance:
        return seed.reshape(shape)
    half_width, rise = loops.profile.taylor(terms)

    def mismatch(d: Complex, which: Index) -> Complex:
        return _dispersion_function(loops.subset(which), half_width[which], rise[which], d)

    roots = secant(mismatch, seed**2 - loops.medium.k**2, tolerance=ROOT_TOLERANCE)
    with np.errstate(invalid="ignore"):
        omega = sausage_from_root(loops.medium, roots.value)
        good = (np.abs(omega / seed - 1) < _LARGEST_TRUNCATION_ERROR) & (omega.imag <= 0)
    if not good.all():
        raise ModeNotFoundError(
            f"the series with N = {terms} has no root within {_LARGEST_TRUNCATION_ERROR:.0%} of "
            f"the sausage mode ({loops.describe(int(good.argmin()))}): more terms are needed, "
            "unless f is so steep that they cancel beyond the precision of the arithmetic"
        )
    return omega.reshape(shape)


def check_terms(terms: int) -> None:
    """Raise ValueError unless `terms` can be the highest power of a series."""
    if not isinstance(terms, Integral) or terms < _LEAST_TERMS:
        raise ValueError(f"terms must be an integer of at least {_LEAST_TERMS}, got {terms!r}")


def matching_determinant(loops: Batch, d: Complex, pressure: Complex, flux: Complex) -> Complex:
    """Zero if a sum of two solutions joins both the inside and the outside of the loop.

    `pressure` and `flux` hold P and u = r xi, indexed by (edge: inner or outer, solution, loop).
    A profile that reaches the axis has no core; there the inner `flux` is xi, which must vanish.
    """
    profile = loops.profile
    core_pressure, core_flux = core_fields(0, loops.medium.core(d), profile.inner_edge)
    inner = flux[0] * core_pressure - pressure[0] * core_flux
    outer = pressure[1] - flux[1] * exterior_ratio(0, loops.medium.exterior(d), profile.outer_edge)
    return inner[0] * outer[1] - inner[1] * outer[0]


def _dispersion_function(loops: Batch, half_width: Real, rise: Real, d: Complex) -> Complex:
    middle = loops.profile.outer_edge - half_width
    big_d = -loops.medium.drop(d)[:, np.newaxis] * rise
    big_d[:, 0] += d
    coefficients = _displacement_coefficients(big_d, half_width, middle)

    n = np.arange(rise.shape[1])
    x = np.array([[-1.0], [1.0]])
    xi = (coefficients @ (x**n).T).T
    slope = (coefficients @ (n * x ** (n - 1)).T).T / half_width
    r = (middle + half_width * x)[:, np.newaxis]
    r[0, 0, loops.profile.inner_edge == 0] = 1  # on the axis only xi itself is used
    return matching_determinant(loops, d, -(xi / r + slope), r * xi)


def _displacement_coefficients(big_d: Complex, half_width: Real, middle: Real) -> Complex:
    """a_n of xi = 1 + ... and xi = x + ..., by (loop, solution, n), from the coefficients of D.

    With q = half-width / middle and g(x) = half-width^2 (1 + q x)^2 D - q^2,

        (n + 2)(n + 1) a_(n+2) + q (n + 1)(2n + 1) a_(n+1) + q^2 n^2 a_n + sum_j g_(n-j) a_j = 0.
    """
    count = big_d.shape[1]
    q = (half_width / middle)[:, np.newaxis]
    g = half_width[:, np.newaxis] ** 2 * big_d
    for _ in range(2):
        g[:, 1:] += q * g[:, :-1]
    g[:, :1] -= q * q
    backwards = g[:, ::-1, np.newaxis].copy()

    a = np.zeros((len(g), 2, count), complex)
    a[:, 0, 0] = a[:, 1, 1] = 1
    for n in range(count - 2):
        convolution = (a[:, :, : n + 1] @ backwards[:, -n - 1 :])[:, :, 0]
        curvature = q * ((n + 1) * (2 * n + 1) * a[:, :, n + 1] + n * n * q * a[:, :, n])
        a[:, :, n + 2] = -(curvature + convolution) / ((n + 2) * (n + 1))
    return a

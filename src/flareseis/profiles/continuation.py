"""Any f off the real axis: finding the resonance, checking a path round it, and f's series."""

import numpy as np

from flareseis.arrays import Complex, Mask, Real
from flareseis.profiles.paths import Path, gauss_rule
from flareseis.profiles.survey import Shape, Survey

_MAX_NEWTON_STEPS = 30
_LONGEST_NEWTON_STEP = 0.7  # in w; under 1, so that a linear f is not carried past 0 or 1
_NEWTON_TOLERANCE = 1e-6  # in w, before the last step, which squares it
_NUDGE = 1e-6  # of the edge's width, for a derivative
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
    nudge = _NUDGE * found.width
    for _ in range(_MAX_NEWTON_STEPS):
        here, beside = shape(np.stack([x, x + nudge]))
        scale = here * (1 - here) * nudge / (beside - here)
        miss = target - log_odds(here)
        x = x + scale * miss / np.maximum(1, np.abs(miss) / _LONGEST_NEWTON_STEP)
        if not (np.abs(miss) > _NEWTON_TOLERANCE).any():
            break
    return np.where(np.abs(miss) <= _NEWTON_TOLERANCE, x, np.nan), scale


def encloses_only_resonance(detour: Path, found: Survey, resonant_rise: Complex) -> Mask:
    """Two paths can agree and both be wrong, so this compares one with the real axis.

    By Cauchy's theorem the integral of f r dr is the same along both unless f is singular between
    them. By the argument principle f - f(r_A) turns once more along the detour for each resonance.
    """
    moment = sum(gauss_rule(len(f))[1][-1] @ (f * area_rate) for f, _, area_rate in detour.legs)
    analytic = np.abs(moment - found.moment) < _MOMENT_TOLERANCE * found.middle**2
    gaps = resonant_rise - np.concatenate([leg.rise for leg in detour.legs])
    gaps = np.vstack([resonant_rise, gaps, resonant_rise - 1])
    turn = np.angle(gaps[1:] / gaps[:-1]).sum(axis=0)
    return analytic & (turn > 0) & (turn < 2 * np.pi)


def series_about_middle(shape: Shape, terms: int) -> tuple[Real, Mask]:
    """The coefficients of f in powers of 2x - 1, by (member, n), and whether they converge.

    They do on 0..1 if f is analytic within 1/2 of x = 1/2, that is, has no negative powers.
    """
    count, radius = _POINTS_PER_TERM * terms, np.exp(-_CIRCLE_INSET / terms)
    circle = radius * np.exp(2j * np.pi * np.arange(count) / count)
    spectrum = np.fft.fft(shape((1 + circle[:, np.newaxis]) / 2), axis=0, norm="forward").T
    size = np.abs(spectrum)
    analytic = size[:, -terms:].max(axis=1) < _ANALYTIC_TOLERANCE * size.max(axis=1)
    return spectrum[:, : terms + 1].real / radius ** np.arange(terms + 1), analytic

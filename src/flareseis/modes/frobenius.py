"""A linear layer's sausage mode by singular expansion (Guo et al. 2016, Appendix C, approach I).

In the layer, P'' + (1/r - D'/D) P' + D P = 0 is expanded about the point r_A where the Alfven
speed equals the phase speed. The Frobenius exponents are 0 and 2, with no logarithm. The method
writes D = omega^2 (rho(r) - rho(r_A)), which is the true D only at the true r_A.

The series converge for |r - r_A| < r_A, the distance to the axis. They reach the outer edge
only if r_A > (R + l/2) / 2. That always holds for r_A = R, and for any r_A in a layer with
l/R <= 2/3; in thicker layers it fails at large kR, where the true r_A lies deep in the layer.
"""

from typing import NamedTuple

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.ideal.verdict import sausage_from_root
from flareseis.modes.roots import ROOT_TOLERANCE, Roots, follow, secant
from flareseis.modes.series import check_terms, matching_determinant
from flareseis.modes.step import step_roots
from flareseis.profiles import Layer

_POSITION_TOLERANCE = 1e-10  # of the layer's width
_LARGEST_TRUNCATION_ERROR = 1e-6  # between N and 2N terms
_MAX_ITERATIONS = 30  # of r_A; secant steps need under ten
# Following in l/R, in ln d and in width: short steps, as there is no rate to predict the first.
_MAX_MISS, _MIN_STEP = 0.03, 1e-5


class NoResonanceError(ModeNotFoundError):
    """The mode is leaky: its phase speed exceeds every Alfven speed, so no r_A exists."""


class IteratedMode(NamedTuple):
    """omega R / v_Ai, r_A / R, and how many values of r_A were tried."""

    frequency: complex
    resonance_radius: float
    iterations: int


def pinned_sausage(width: float, contrast: float, kR: float, terms: int = 101) -> complex:
    """omega R / v_Ai with r_A held at R. This is the true mode only as the width l/R -> 0."""
    loop = _one_loop(width, contrast, kR, terms)
    return _converged_frequency(loop, 0.5, _root(loop, 0.5, terms), terms)


def iterated_sausage(width: float, contrast: float, kR: float, terms: int = 101) -> IteratedMode:
    """The trapped mode, by moving r_A from R until the Alfven speed there is omega / k.

    Raises NoResonanceError for a leaky mode.
    """
    loop = _one_loop(width, contrast, kR, terms)
    width = loop.profile.steepness.item()
    contrast, kR = loop.medium.contrast.item(), loop.medium.k.item()
    across, previous = 0.5, None  # r_A as a fraction of the way across the layer
    for iteration in range(1, _MAX_ITERATIONS + 1):
        d = _root(loop, across, terms)
        omega = sausage_from_root(loop.medium, d).item()
        gap = (1 - (kR / omega.real) ** 2) / (1 - 1 / contrast) - across
        if abs(gap) < _POSITION_TOLERANCE and omega.imag == 0:
            frequency = _converged_frequency(loop, across, d, terms)
            return IteratedMode(frequency, 1 + width * (across - 0.5), iteration)
        # A wrong r_A can make a trapped mode look leaky. With r_A on the outer edge the
        # equation is exact at the cutoff, so only that trial decides.
        if across == 1 and omega.imag != 0:
            raise NoResonanceError(
                f"no r_A exists ({loop.describe(0)}): the mode is leaky, and its phase speed "
                "exceeds the Alfven speed everywhere in the layer"
            )
        # Substitution alone diverges at large kR, so later steps are secant steps.
        step = gap if previous is None else gap * (across - previous[0]) / (previous[1] - gap)
        previous = across, gap
        across = min(max(across + step, 0), 1)
        if across == previous[0]:
            break
    raise ModeNotFoundError(f"the iteration of r_A did not converge ({loop.describe(0)})")


def _one_loop(width: float, contrast: float, kR: float, terms: int) -> Batch:
    check_terms(terms)
    loop, shape = flat_batch(0, Layer("linear", width), contrast, kR)
    if shape:
        raise ValueError("width, contrast and kR must each be a single number")
    return loop


def _root(loop: Batch, across: float, terms: int) -> Complex:
    """d = omega^2 - k^2 for a given r_A, followed from a step by widening the layer."""
    resonance, limit = (
        1 + loop.profile.steepness.item() * (across - 0.5),
        loop.profile.outer_edge.item() / 2,
    )
    if resonance <= limit:
        raise ModeNotFoundError(
            f"the series about r_A = {resonance:.4g} R diverges at the outer edge: it needs "
            f"r_A > {limit:.4g} R ({loop.describe(0)})"
        )

    def correct(width: Real, predicted: Roots, _: Index) -> Roots:
        thinner = loop._replace(profile=loop.profile.thickened(width))
        return _search(thinner, across, predicted.value, terms)

    step = step_roots(0, loop.medium, ROOT_TOLERANCE)
    roots = follow(
        correct,
        step,
        np.zeros(1, complex),
        loop.profile.steepness,
        max_miss=_MAX_MISS,
        min_step=_MIN_STEP,
    )
    if not roots.found.all():
        raise ModeNotFoundError(
            f"the branch with r_A = {resonance:.4g} R and N = {terms} could not be followed from "
            f"a thin layer ({loop.describe(0)})"
        )
    return roots.value


def _converged_frequency(loop: Batch, across: float, d: Complex, terms: int) -> complex:
    """omega for the root d, provided that twice as many terms confirm it."""
    longer = _search(loop, across, d, 2 * terms).value
    if not abs(longer.item() - d.item()) < _LARGEST_TRUNCATION_ERROR * abs(d.item()):
        raise ModeNotFoundError(
            f"the series with N = {terms} has not converged ({loop.describe(0)}): "
            "more terms are needed"
        )
    return sausage_from_root(loop.medium, d).item()


def _search(loop: Batch, across: float, guess: Complex, terms: int) -> Roots:
    def mismatch(d: Complex, _: Index) -> Complex:
        return _dispersion_function(loop, across, d, terms)

    return secant(mismatch, guess, tolerance=ROOT_TOLERANCE)


def _dispersion_function(loop: Batch, across: float, d: Complex, terms: int) -> Complex:
    """With x = r / r_A - 1 and r_A^2 D = -b x, the coefficients of P = sum p_n x^n obey

    n (n - 2) p_n + (n - 1)(n - 2) p_(n-1) = b (p_(n-3) + p_(n-4)).
    """
    width = loop.profile.steepness.item()
    resonance = 1 + width * (across - 0.5)
    b = loop.medium.drop(d).item() * resonance**3 / width
    solutions: list[list[complex]] = [[1, 0, 0, b / 3], [0, 0, 1, -2 / 3]]
    for p in solutions:
        for n in range(4, terms + 1):
            p.append((b * (p[n - 3] + p[n - 4]) - (n - 1) * (n - 2) * p[n - 1]) / (n * (n - 2)))
    coefficients = np.array(solutions).T

    x = np.array([[-across], [1 - across]]) * width / resonance
    powers, orders = x ** np.arange(terms + 1), np.arange(2, terms + 1)
    pressure = powers @ coefficients
    # u = r P' / D, in which the factor x cancels.
    flux = -(resonance**2) * (1 + x) / b * ((orders * powers[:, :-2]) @ coefficients[2:])
    determinant = matching_determinant(loop, d, pressure[..., np.newaxis], flux[..., np.newaxis])
    # Divided by the Wronskian, this tends to the step's function, where the branch starts.
    return determinant * b / (2 * resonance**2)

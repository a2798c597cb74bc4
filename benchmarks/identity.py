"""Which mode is this? Three tests of a root d = omega^2 - k^2 that owe nothing to the solver."""

from dataclasses import replace

import numpy as np
from numpy import ndarray as Array
from scipy import special

from benchmarks.formulas import FORMULAS
from benchmarks.integrator import Sample, Shooter

_J0_ZERO, _J1_ZERO = special.jn_zeros(0, 1)[0], special.jn_zeros(1, 1)[0]
_THINNEST = 1e-5


def has_no_node(sample: Sample, d: Array, steps: int) -> Array:
    """Sturm's test for a real sausage root: only the fundamental's displacement keeps its sign.

    A mode has no node where it is evanescent, and errors grow there, so that part is left out.
    """
    shooter = Shooter(sample, steps)
    flux = np.array([u.real for _, u in shooter.fields(d.real)])
    oscillating = sample.wavenumber_squared(d.real, shooter.rise[::2]) > 0
    in_core = sample.wavenumber_squared(d.real, 0) * shooter.start**2 > _J1_ZERO**2
    return ~in_core & ~((flux > 0) & oscillating).any(axis=0)


def traps_no_mode(sample: Sample, steps: int) -> Array:
    """Sturm's test again: no sausage mode is trapped if P keeps its sign at omega = k v_Ae."""
    d = sample.k**2 * (sample.contrast - 1) + 1e-30
    shooter = Shooter(sample, steps)
    positive = np.all([pressure.real > 0 for pressure, _ in shooter.fields(d)], axis=0)
    return positive & (d * shooter.start**2 < _J0_ZERO**2)


def count_leaky_roots(sample: Sample, d: Array, steps: int) -> Array:
    """The number of sausage roots with |mu_e| up to 1.1 times this one's, and arg above -85 deg."""
    radius = 1.1 * np.sqrt(np.abs(sample.outside(d)))
    t = np.linspace(0, 1, steps, endpoint=False)[:, np.newaxis]
    low, high = np.radians([-85, 30])
    sector = [t * np.exp(1j * low), np.exp(1j * (low + (high - low) * t))]
    mu_e = radius * np.concatenate([*sector, (1 - t) * np.exp(1j * high)])
    return _winding(sample, (mu_e**2 + sample.k**2) * sample.contrast - sample.k**2 + 1e-30, steps)


def count_kink_roots(sample: Sample, d: Array, steps: int, margin: float) -> Array:
    """The number of kink roots in a box that holds this one and slower, less damped ones.

    The box is in w = ln(f / (1 - f)), for f the profile's rise at the resonance. This sends the
    two ends of the Alfven continuum, which are branch points, to infinity. The box reaches
    `margin` below the root, and twice as far to its right.
    """
    w = np.log(-d / sample.outside(d))
    left, right, bottom, top = w.real - 2, w.real + 2 * margin, 1j * (w.imag - margin), 0.3j
    corners = np.array([left + bottom, right + bottom, right + top, left + top])
    t = np.linspace(0, 1, steps // 2, endpoint=False)[:, np.newaxis]
    box = np.concatenate([corners[i - 1] * (1 - t) + corners[i] * t for i in range(4)])
    odds = np.exp(box) / sample.contrast
    return _winding(sample, odds * sample.k**2 * (sample.contrast - 1) / (1 + odds), steps)


def _winding(sample: Sample, contour: Array, steps: int) -> Array:
    """The argument principle; -1 where the points are too far apart to follow the phase."""
    values = Shooter(sample, steps).mismatch(contour)
    turns = np.angle(np.roll(values, -1, axis=0) / values)
    resolved = np.abs(turns).max(axis=0) < 1.5
    return np.where(resolved, np.rint(turns.sum(axis=0) / (2 * np.pi)), -1)


def joins_step_fundamental(sample: Sample, d: Array, steps: int) -> Array:
    """The definition: does the root become the step's fundamental as the edge is sharpened?

    Of the fast modes, whose d is not negative, only that has a kappa R with a real part below the
    first zero of J_1.
    """
    if sample.profile != "step":
        d = _sharpen(sample, d, steps)
    if sample.profile in FORMULAS:  # its step is not at R
        radius = FORMULAS[sample.profile].middle(sample.steepness)
        sample, d = replace(sample, k=sample.k * radius), d * radius**2
    here, beside = Shooter(replace(sample, profile="step"), 1).mismatch(d * [[1], [1 + 1e-6]])
    is_root = np.abs(1e-6 * here / (here - beside)) < 0.01
    wavenumber = np.sqrt(sample.wavenumber_squared(d, 0)).real
    return (
        is_root
        & (np.abs(np.angle(d)) < 3)
        & (wavenumber < _J1_ZERO)
        & (wavenumber >= (0 if sample.m else 1))
    )


def _sharpen(sample: Sample, d: Array, steps: int) -> Array:
    """Follow d down to a vanishing thickness, l/R, 2 / (mu + 2) or a squeeze; NaN where lost.

    A step moves d by under 3 %, and a kink root by under a tenth of the way to the next root,
    which the curvature of the dispersion function locates.
    """
    power = sample.profile == "power"
    thickness = 2 / (sample.steepness + 2) if power else sample.steepness.copy()
    if formula := sample.profile in FORMULAS:
        thickness = np.ones(len(d))
    d, rate = d.astype(complex), np.zeros(len(d), complex)
    stride = np.zeros(len(d))  # the first trial finds the root of this discretisation
    which = np.flatnonzero(thickness > _THINNEST)
    for _ in range(20 * steps):
        if not which.size:
            return d
        trial = np.maximum(thickness[which] - stride[which], _THINNEST)
        taken = thickness[which] - trial
        if formula:
            some = replace(sample[which], squeeze=trial)
        else:
            some = replace(sample[which], steepness=2 / trial - 2 if power else trial)
        predicted = d[which] * np.exp(rate[which] * taken)
        correction, gap = _halley_step(Shooter(some, steps, predicted), predicted)
        move = rate[which] * taken + correction
        reach = np.minimum(0.03, gap / 10) if sample.m else 0.03
        strain = np.maximum(np.abs(move), 10 * np.abs(correction)) / reach
        good = (strain < 1) | (taken == 0)
        moved = which[good]
        d[moved] *= np.exp(move[good])
        rate[moved] = move[good] / np.where(taken > 0, taken, np.inf)[good]
        thickness[moved] = trial[good]
        stride[which] = np.where(taken > 0, taken / np.fmin(np.maximum(strain / 0.7, 0.4), 4), 1e-3)
        lost = (stride[which] < 1e-10) & ~good
        d[which[lost]] = np.nan
        which = which[~lost & (thickness[which] > _THINNEST)]
    d[which] = np.nan
    return d


def _halley_step(shooter: Shooter, d: Array) -> tuple[Array, Array]:
    """The step in ln d to the nearest root, and about how far off the next root is."""
    h = 1e-5
    below, here, above = shooter.mismatch(d * np.exp([[-h], [0.0], [h]]))
    slope, half_curvature = (above - below) / (2 * h), (above + below - 2 * here) / (2 * h * h)
    if not shooter.sample.m:  # the curvature is infinite at the cutoff
        return -here / slope, np.full(len(d), np.inf)
    return -here / (slope - here * half_curvature / slope), np.abs(slope / half_curvature)

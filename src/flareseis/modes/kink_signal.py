"""The motion of a loop's axis after a sideways push, which is what an observer fits.

In a thin tube the motion is incompressible. With xi = curl(psi(r) sin(theta) z) it obeys

    div((rho d^2/dt^2 + k^2 B^2) grad psi) = 0

The loop starts at rest, displaced as a rigid cylinder of radius b. The `push` puts b between the
radius where f = 1/2 (push 0) and the outer edge (push 1).

The edge is cut into uniform shells, in each of which psi = a r + c / r. Their normal modes are all
undamped, and the signal is a sum of cosines that fades as they drift out of phase. That needs f
on the real axis only.

The frequencies are then corrected for a finite kR. For that, the kink of a loop whose edge is drawn
sharp is found in a thin tube and at the loop's own kR. The ratios of the two carry a thin tube's
signal over to a fat loop. They are the quasi-mode's own for a thin edge. Unlike the quasi-mode,
they exist and are continuous for every edge.

With u/P of `uniform.py` inside and outside a sharp edge, a thin boundary obeys

    (u/P)_inside - (u/P)_outside = i pi / (r |dD/dr|)    at the resonance
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Index, Real, checked
from flareseis.errors import ModeNotFoundError
from flareseis.modes.batch import Batch, flat_batch
from flareseis.modes.medium import Medium
from flareseis.modes.roots import ROOT_TOLERANCE
from flareseis.modes.step import step_roots
from flareseis.modes.uniform import core_fields, exterior_ratio
from flareseis.profiles import Profile

_NUDGE = 1e-4  # relative, for central differences
# The slope of f is taken over this share of f to either side, which evens out a table's noise.
_SLOPE_SPAN = 0.1
_SHARPEST = 1e-6  # dr/df is at least this, even where f jumps


class SharpKink(NamedTuple):
    """The kink of each loop, to first order in the thickness of its edge."""

    frequency: Real
    damping: Real  # -Im omega
    resonance: Real  # the radius where the Alfven frequency is the kink's
    alfven_gradient: Real  # of that frequency there


def thin_kink(loops: Batch) -> SharpKink:
    """In the limit kR -> 0, where u/P is 1/D inside and -1/D outside."""
    d = loops.medium.thin_kink_root()
    return _with_resonance(loops, d, (1 + 1 / loops.medium.contrast) / d**2)


def fat_kink(loops: Batch) -> SharpKink:
    """For an edge where f = 1/2. NaN if the kink would couple to slow waves."""
    medium, radius = loops.medium, loops.profile.radius_at(np.array(0.5))

    def mismatch(d: np.ndarray) -> Real:
        pressure, flux = core_fields(1, medium.core(d), radius)
        return (flux / pressure).real - (1 / exterior_ratio(1, medium.exterior(d), radius)).real

    with np.errstate(invalid="ignore"):
        d: np.ndarray = step_roots(1, medium, ROOT_TOLERANCE, radius).value.real
        d = np.where(medium.is_slower(d, medium.slow_speed()), np.nan, d)
        slope = (mismatch(d * (1 - _NUDGE)) - mismatch(d * (1 + _NUDGE))) / (2 * _NUDGE * d)
        return _with_resonance(loops, d, slope)


def _with_resonance(loops: Batch, d: np.ndarray, mismatch_slope: Real) -> SharpKink:
    """From the sharp edge's root d, and the rate at which the mismatch in u/P falls with d."""
    profile, medium = loops
    frequency, rise = np.sqrt(d + medium.k_squared), medium.resonant_rise(d).real
    levels = rise * np.array([[1 - _SLOPE_SPAN], [1], [1 + _SLOPE_SPAN], [0]])
    levels[-1] = 0.5
    inner, resonance, outer, middle = profile.radius_at(levels)
    before, after = medium.coefficients(d, levels[[0, 2]]).alfven
    gradient = (before - after) / (outer - inner + _SHARPEST * _SLOPE_SPAN)  # -dD/dr
    damping = np.pi / (middle * gradient) / (2 * frequency * mismatch_slope)
    density = medium.plasma(rise).density
    return SharpKink(frequency, damping, resonance, gradient / (2 * frequency * density))


#: The greatest k radius at which `benchmarks/kink_signal.py` finds the fitted times good to 10 %.
LARGEST_SIGNAL_KR = 0.35

_UNIFORM_WITHIN = 1e-4  # the shells span the radii where f is further than this from 0 and 1
# The shells are evenly spaced where their Alfven waves drift from the kink by less than this many
# radians in the time covered, and ever wider beyond.
_EVEN_DRIFT = 6.0
# A finite set of shells comes back into phase, so a longer signal needs more of them.
_LEAST_SHELLS, _SHELLS_PER_PERIOD, _MOST_SHELLS = 300, 10, 1500
_TIMES_AT_ONCE = 2048  # bounds the memory


class Spectrum(NamedTuple):
    """The signal as the sum of amplitude cos(frequency t). Arrays are (loop, normal mode)."""

    frequencies: Real
    amplitudes: Real

    def take(self, which: Index) -> "Spectrum":
        return Spectrum(self.frequencies[which], self.amplitudes[which])


def kink_signal(
    profile: Profile,
    contrast: ArrayLike,
    kR: ArrayLike,
    times: ArrayLike,
    *,
    beta: ArrayLike = 0,
    temperature_ratio: ArrayLike = 1,
    push: ArrayLike = 0,
    time_unit: ArrayLike = 1,
) -> Real:
    """The displacement of the axis at these times since the release; 1 at first.

    `time_unit` is each loop's R / v_Ai, in the unit of the times.
    The loops' arguments broadcast, and the result has their shape followed by that of `times`.
    It raises ModeNotFoundError for a hot kink that would couple to slow waves.
    """
    times = checked("times", times, above=0, or_equal=True)
    push = checked_push(push)
    contrast = checked("contrast", contrast, above=1)
    contrast, push, time_unit = np.broadcast_arrays(contrast, push, time_unit)
    batch, shape = flat_batch(1, profile, contrast, kR, beta, temperature_ratio)
    pushes, units = (np.broadcast_to(array, shape).ravel() for array in (push, time_unit))
    signals = np.empty((batch.size, times.size))
    for which, loop in batch.parts(1):
        signals[which] = _signal(loop, pushes[which], times.ravel() / units[which])
    return signals.reshape(shape + times.shape)


def checked_push(push: ArrayLike) -> Real:
    """The push as an array, or ValueError."""
    pushes = checked("push", push, above=-np.inf)
    if (outside := (pushes < 0) | (pushes > 1)).any():
        raise ValueError(f"push must be between 0 and 1, got {pushes[outside].flat[0]:g}")
    return pushes


def _signal(loop: Batch, push: Real, times: Real) -> Real:
    thin, fat = thin_kink(loop), fat_kink(loop)
    if np.isnan(fat.frequency).any():
        cause = loop.profile.take(0).fault() or (
            "its kink is no faster than the slow waves in or around it, and would couple to them"
        )
        raise ModeNotFoundError(f"no kink signal for {loop.describe(0)}: {cause}")
    period = 2 * np.pi / fat.frequency.item()
    duration = times.max(initial=period)
    shells = min(_LEAST_SHELLS + int(_SHELLS_PER_PERIOD * duration / period), _MOST_SHELLS)
    # Here every normal mode counts, however far from the kink, so the shells stay nearly even.
    resolved = np.array([max(period, _EVEN_DRIFT * 4 * duration / shells)])
    frequencies, amplitudes = spectrum(loop, thin, fat, push, resolved, shells)
    blocks = np.array_split(times, 1 + len(times) // _TIMES_AT_ONCE)
    return np.concatenate([np.cos(np.outer(t, frequencies)) @ amplitudes[0] for t in blocks])


def spectrum(
    loops: Batch, thin: SharpKink, fat: SharpKink, push: Real, duration: Real, shells: int
) -> Spectrum:
    """The normal modes of so many shells, placed to resolve the kink for this long.

    It is a smooth function of the loop, since the number of shells does not depend on it.
    """
    if not loops.profile.has_resonance:
        return Spectrum(fat.frequency[:, np.newaxis], np.ones((loops.size, 1)))
    middle = loops.profile.radius_at(np.array(0.5))
    pushed_radius = middle + push * (loops.profile.outer_edge - middle)
    faces, rise = _shells(loops.profile, thin, pushed_radius, duration, shells)
    frequencies, amplitudes = _normal_modes(loops.medium, faces, rise, pushed_radius)
    # Moving the spectrum's centre changes the period, and narrowing it slows the decay.
    centre = (frequencies * amplitudes).sum(axis=1, keepdims=True)
    shift = (fat.frequency / thin.frequency)[:, np.newaxis]
    narrowing = (fat.damping / thin.damping)[:, np.newaxis]
    return Spectrum(shift * centre + narrowing * (frequencies - centre), amplitudes)


def _shells(
    profile: Profile, thin: SharpKink, pushed_radius: Real, duration: Real, count: int
) -> tuple[Real, Real]:
    """The radii that part core, shells and surroundings, and f in each of these, by (place, loop).

    The faces are evenly spaced in u, where r = r_A + scale sinh(u). One more is the pushed radius.
    """
    ends = profile.radius_at(np.array([[_UNIFORM_WITHIN], [1 - _UNIFORM_WITHIN]]))
    scale = _EVEN_DRIFT / (thin.alfven_gradient * duration)
    first, last, pushed = np.arcsinh((np.vstack([ends, pushed_radius]) - thin.resonance) / scale)
    u = np.sort(np.vstack([np.linspace(first, last, count), pushed]), axis=0)
    faces, middles = (thin.resonance + scale * np.sinh(x) for x in (u, (u[1:] + u[:-1]) / 2))
    at_faces = profile.rise(faces)
    # Simpson's rule in u. Unlike a mean in r, it keeps the number of shells per unit of f right.
    means = (at_faces[:-1] + 4 * profile.rise(middles) + at_faces[1:]) / 6
    return faces, np.pad(means, [(1, 1), (0, 0)], constant_values=[(0, 1), (0, 0)])


def _normal_modes(medium: Medium, faces: Real, rise: Real, pushed_radius: Real) -> Spectrum:
    """Solve mass x'' + k^2 tension x = 0, where x is a times the root of each region's area.

    The integral of |grad psi|^2 over a region is the sum of the squares of x and of
    y = c sqrt(1/r_in^2 - 1/r_out^2). The core has no y, and the surroundings have no x.
    """
    squares = faces.T**2
    areas = np.diff(squares, axis=1, prepend=0).clip(min=0)
    root_areas = np.sqrt(areas)
    x_to_y = _continuity(squares, root_areas)

    def energy(weight: np.ndarray) -> Real:
        matrix = x_to_y.mT @ (weight.T[:, 1:, np.newaxis] * x_to_y)
        np.einsum("lii->li", matrix)[:] += weight.T[:, :-1]
        return matrix / 2

    plasma = medium.plasma(rise)
    mass = energy(plasma.density)
    is_pushed = pushed_radius[:, np.newaxis] * (1 + 1e-12) >= faces.T
    start = np.where(is_pushed, root_areas, 0)
    axis = np.zeros_like(start)
    axis[:, 0] = 1 / root_areas[:, 0]
    if medium.hot:  # change to coordinates in which the tension is 1, as it is in a cold loop
        root = np.linalg.cholesky(energy(np.asarray(plasma.field_squared)))
        inverse = np.linalg.inv(root)
        mass = inverse @ mass @ inverse.mT
        start, axis = np.vecdot(root.mT, start[:, np.newaxis]), inverse[:, :, 0] * axis[:, :1]
    inertia, modes = np.linalg.eigh(mass)
    excited, seen = (np.stack([start, axis], axis=1) @ modes).transpose(1, 0, 2)
    return Spectrum(medium.k[:, np.newaxis] / np.sqrt(inertia), excited * seen)


def _continuity(squares: Real, root_areas: Real) -> Real:
    """The orthogonal matrix that gives y outside each face from x, so that psi is continuous.

    In a region, c = (the sum of a times area over the regions within) - a r_in^2.
    """
    inner, outer = squares[:, :-1], squares[:, 1:]
    weights = np.hstack([root_areas[:, 1:] / np.sqrt(inner * outer), outer[:, -1:] ** -0.5])
    matrix = np.tril(weights[:, :, np.newaxis] * root_areas[:, np.newaxis])
    shell = np.arange(inner.shape[1])
    matrix[:, shell, shell + 1] = -np.sqrt(inner / outer)
    return matrix

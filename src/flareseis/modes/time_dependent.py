"""The sausage mode as an initial-value problem (Guo et al. 2016, Appendix A).

The radial velocity v(r, t) sin(kz) obeys

    rho v_tt = v_rr + v_r / r - (1 / r^2 + k^2) v,

with v = 0 on the axis and at an outer wall. It starts from rest as v = r exp(-r^2). Central
differences in r and t make the scheme second order. Units are R and R / v_Ai.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real, checked
from flareseis.profiles import Profile

_PULSE_RADIUS = 6.5  # the initial pulse is below 1e-17 from here on
_STEPS_PER_RESIZE = 64  # between changes to the range of cells that is updated
_CELL_NODES = 16  # Gauss nodes for the mean density in a cell
# Grid dispersion sends an Airy precursor ahead of a front. It is below rounding this many times
# (steps)^(1/3) cells further on.
_PRECURSOR_WIDTHS = 6


@dataclass(frozen=True)
class DifferenceScheme:
    """A uniform grid, with time step courant * spacing / v_Ae. The defaults are the paper's."""

    spacing: float = 0.02
    courant: float = 0.8
    outer_radius: float = 1000.0

    def __post_init__(self) -> None:
        checked("spacing", self.spacing, above=0, below=1)
        checked("courant", self.courant, above=0, below=1)
        checked("outer_radius", self.outer_radius, above=_PULSE_RADIUS)


class Evolution(NamedTuple):
    """v(R, t) at every step, and v(r) at the steps nearest to the snapshot times asked for."""

    times: Real
    signal: Real
    snapshot_times: Real
    radii: Real
    snapshots: Real  # one row a snapshot time, one column a radius


def evolve(
    profile: Profile,
    contrast: float,
    kR: float,
    duration: float,
    grid: DifferenceScheme = DifferenceScheme(),
    snapshot_times: ArrayLike = (),
    snapshot_radius: float = 20.0,
    literal: bool = False,
    allows_echo: bool = False,
) -> Evolution:
    """Follow the initial pulse in one loop for `duration`.

    Only the cells that the pulse has reached, and that can still affect v(R, t) or a snapshot,
    are updated. `literal=True` updates the whole grid, with the same result to rounding.
    Raises ValueError if the scheme is unstable or the wall's echo could reach an output, unless
    a literal run `allows_echo`.
    """
    if profile.steepness.ndim:
        raise ValueError(f"evolve takes one loop at a time, got {profile!r}")
    if fault := profile.fault():
        raise ValueError(f"{profile.describe()}: {fault}")
    contrast = checked("contrast", contrast, above=1).item()
    kR = checked("kR", kR, above=0, or_equal=True).item()
    duration = checked("duration", duration, above=0).item()
    snapshot_radius = checked("snapshot_radius", snapshot_radius, above=0).item()
    wanted = checked("snapshot_times", snapshot_times, above=0, or_equal=True).ravel()
    if (wanted > duration).any():
        raise ValueError(f"snapshot time {wanted.max():g} is past the duration, {duration:g}")

    dt = grid.courant * grid.spacing / math.sqrt(contrast)
    steps = math.ceil(duration / dt)
    snapshot_steps = np.rint(wanted / dt).astype(int)
    snapshot_cells = math.ceil(snapshot_radius / grid.spacing) + 1 if wanted.size else 0
    probe, weight = int(1 / grid.spacing), 1 / grid.spacing % 1
    outputs = [(steps, probe + 2), *((step, snapshot_cells) for step in snapshot_steps)]

    cells = _cells_that_matter(grid, steps, outputs)
    wall = round(grid.outer_radius / grid.spacing)
    needed = max(int(cells.max()), snapshot_cells)
    if needed > wall and not allows_echo:
        raise ValueError(
            f"the echo from the outer wall could arrive within the duration, {duration:g}: "
            f"outer_radius must be at least {math.ceil(needed * grid.spacing)}, "
            f"got {grid.outer_radius:g}"
        )
    if literal:
        cells[:] = needed = wall
    r = grid.spacing * np.arange(needed + 1, dtype=float)
    stencil = _stencil(r, _nodal_density(profile, contrast, r), kR, dt)

    now = r * np.exp(-r * r)
    now[-1] = 0
    # Starting from rest, the step before t = 0 equals the step after it.
    before = np.zeros_like(now)
    before[1:-1] = (stencil[0] * now[:-2] + stencil[1] * now[1:-1] + stencil[2] * now[2:]) / 2

    signal = np.empty(steps + 1)
    snapshots = np.empty((wanted.size, snapshot_cells))
    stops = sorted({*range(0, steps, _STEPS_PER_RESIZE), *snapshot_steps, steps})
    signal[0] = (1 - weight) * now[probe] + weight * now[probe + 1]
    for first, last in zip([0, *stops], stops, strict=False):
        active = int(cells[first : last + 1].max())
        _leapfrog(stencil, before, now, active, probe, weight, signal[first + 1 : last + 1])
        if (last - first) % 2:
            before, now = now, before
        snapshots[snapshot_steps == last] = now[:snapshot_cells]
    times = dt * np.arange(steps + 1, dtype=float)
    return Evolution(times, signal, times[snapshot_steps], r[:snapshot_cells], snapshots)


def _cells_that_matter(
    grid: DifferenceScheme, steps: int, outputs: list[tuple[int, int]]
) -> np.ndarray:
    """At each step, how many cells lie in both the pulse's future and some output's past.

    An output is a (step, number of cells) pair. Waves cross at most `courant` cells a step.
    """
    step = np.arange(steps + 1)
    reached = _PULSE_RADIUS / grid.spacing + grid.courant * step
    heard = np.zeros(steps + 1)
    for last, size in outputs:
        heard[: last + 1] = np.maximum(heard[: last + 1], size + grid.courant * step[last::-1])
    precursor = _PRECURSOR_WIDTHS * steps ** (1 / 3)
    return np.ceil(np.minimum(reached, heard) + precursor).astype(int)


def _nodal_density(profile: Profile, contrast: float, r: Real) -> Real:
    """The density at the interior nodes, averaged over each node's hat function.

    Point values would make a step, or an edge thinner than a cell, first order. The integrals
    are split at the profile's edges, so that it does not matter where these fall.
    """
    spacing = r[1]
    edges = [float(profile.inner_edge), float(profile.outer_edge)]
    knots = np.union1d(r[r < edges[1]], edges)[:, np.newaxis]
    nodes, weights = np.polynomial.legendre.leggauss(_CELL_NODES)
    half_lengths = np.diff(knots, axis=0) / 2
    points = (knots[:-1] + half_lengths * (1 + nodes)).ravel()
    excess = (profile.density(points, contrast) - 1 / contrast) * (half_lengths * weights).ravel()
    cell, across = np.divmod(points / spacing, 1)
    left = cell.astype(int)
    mass = np.bincount(left, excess * (1 - across), r.size)
    mass += np.bincount(left + 1, excess * across, r.size)
    return 1 / contrast + mass[1:-1] / spacing


def _stencil(r: Real, density: Real, kR: float, dt: float) -> Real:
    """The weights of v at nodes j - 1, j and j + 1 in v_j(t + dt) + v_j(t - dt)."""
    spacing, inner = r[1], r[1:-1]
    gain = (dt / spacing) ** 2 / density
    centre = 2 + spacing**2 * (inner**-2 + kR**2)
    if (gain * (centre + 2)).max() > 4:  # Gershgorin's bound on the highest frequency
        raise ValueError(
            f"the time step may be unstable at kR = {kR:g}: lower the grid's courant or spacing"
        )
    slope = spacing / (2 * inner)
    return np.array([gain * (1 - slope), 2 - gain * centre, gain * (1 + slope)])


def _leapfrog(
    stencil: Real, before: Real, now: Real, cells: int, probe: int, weight: float, signal: Real
) -> None:
    """Take one step for each element of `signal`, and fill it with v at node probe + weight.

    Each step overwrites the older of the two arrays. Nothing is allocated in the loop.
    """
    lower, centre, upper = stencil[:, : cells - 1]
    # For each of the two arrays: the whole, and views of it at nodes j - 1, j and j + 1.
    old, new = ((v, v[: cells - 1], v[1:cells], v[2 : cells + 1]) for v in (before, now))
    term = np.empty(cells - 1)
    for step in range(signal.size):
        v, _, target, _ = old
        _, left, middle, right = new
        np.subtract(np.multiply(centre, middle, out=term), target, out=target)
        target += np.multiply(lower, left, out=term)
        target += np.multiply(upper, right, out=term)
        signal[step] = (1 - weight) * v.item(probe) + weight * v.item(probe + 1)
        old, new = new, old

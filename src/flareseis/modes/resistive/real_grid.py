"""Resistive kink eigenvalues by plain finite differences, as evidence on the plateau.

The five linear equations for v_r, v_theta, b_r, b_theta and b_z (Terradas et al. 2006, as used by
Guo et al. 2016, Appendix B) are differenced on a real grid with a wall. This shares nothing with
the resistive solver or its WKB test, and gives the nearest eigenvalue whether or not there is a
plateau. For a thick profile rounding destroys it from about Rm = 1e5.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs

from flareseis.arrays import Real
from flareseis.profiles import Profile

_CELLS = 300  # in each of core, edge and surroundings, on the coarser of two grids
_WALL = 16  # in 1/k, by when the mode has fallen by exp(-16)
_STRETCH = 9  # e-folds by which the cells grow towards the wall


def nearest_eigenvalue(
    profile: Profile, contrast: float, kR: float, reynolds: float, near: complex
) -> tuple[complex, float]:
    """omega extrapolated from two grids, and the size of that correction as its error."""
    coarse, fine = (
        _eigenvalue(profile, contrast, kR, reynolds, near, _cell_ends(profile, kR, cells))
        for cells in (_CELLS, 2 * _CELLS)
    )
    correction = (fine - coarse) / 3  # the differences are of second order
    return fine + correction, abs(correction)


def _cell_ends(profile: Profile, k: float, cells: int) -> Real:
    inner, outer = float(profile.inner_edge), float(profile.outer_edge)
    share = np.arange(1, cells + 1) / cells
    core = inner * np.sin(np.pi * share / 2)
    surroundings = outer + _WALL / k * np.expm1(_STRETCH * share) / np.expm1(_STRETCH)
    return np.unique([0, *core, *(inner + (outer - inner) * share), *surroundings])


def _eigenvalue(
    profile: Profile, contrast: float, k: float, reynolds: float, near: complex, ends: Real
) -> complex:
    """A staggered grid: v_r and b_r lie on the inner nodes, and the rest at the cells' centres."""
    nodes, centres, widths = ends[1:-1], (ends[1:] + ends[:-1]) / 2, np.diff(ends)
    count, times = len(nodes), sparse.diags_array
    jump = sparse.eye_array(count + 1, count) - sparse.eye_array(count + 1, count, k=-1)
    unknowns = sparse.eye_array(5 * count + 3, format="csr")
    cuts = np.cumsum([0, count, count + 1, count, count + 1, count + 1])
    v_r, v_theta, *field = (unknowns[cuts[i] : cuts[i + 1]] for i in range(5))

    def curl(vector: list, derivative: sparse.sparray, at_r: Real, at_z: Real) -> list:
        """The r component lies at the radii `at_r`, and the other two at `at_z`."""
        f_r, f_theta, f_z = vector
        return [
            times(1j / at_z) @ f_z - 1j * k * f_theta,
            1j * k * f_r - derivative @ f_z,
            times(1 / at_r) @ (derivative @ times(at_z) @ f_theta - 1j * f_r),
        ]

    j_r, j_theta, j_z = curl(field, times(-1 / np.diff(centres)) @ jump.T, nodes, centres)
    electric = [j_r / reynolds - v_theta, j_theta / reynolds + v_r, j_z / reynolds]
    induction = [-part for part in curl(electric, times(1 / widths) @ jump, centres, nodes)]
    density = profile.density(centres, contrast)
    at_nodes = abs(jump.T) @ (density * widths) / (abs(jump.T) @ widths)
    momentum = [times(1 / at_nodes) @ j_theta, times(-1 / density) @ j_r]
    matrix = 1j * sparse.vstack(momentum + induction, format="csc")
    start = np.ones(matrix.shape[0])  # the default is random
    return complex(eigs(matrix, k=1, sigma=near, v0=start, return_eigenvectors=False)[0])

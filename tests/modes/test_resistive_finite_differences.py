"""The resistive solver against the five MHD equations, differenced on a real grid with a wall."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import eigs

from flareseis.errors import ModeNotFoundError
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive.solver import resistive_kink
from flareseis.profiles import Layer, PowerLaw, Step


def grid(profile, k, cells):
    """Nodes on both edges of the profile, stretched out to a wall at 16 / k."""
    inner, outer = float(profile.inner_edge), float(profile.outer_edge)
    s = np.arange(1, cells + 1) / cells
    pieces = [
        [0],
        inner * np.sin(np.pi * s / 2) if inner else [],
        inner + (outer - inner) * s if outer > inner else [],
        outer + 16 / k * np.expm1(9 * s) / np.expm1(9),
    ]
    return np.concatenate(pieces)


def nearest_eigenvalue(profile, contrast, k, reynolds, near, cells):
    """Staggered differences: v_r and b_r on inner nodes, the rest at cell centres."""
    ends = grid(profile, k, cells)
    nodes, centres = ends[1:-1], (ends[1:] + ends[:-1]) / 2
    n, diagonal = len(nodes), sparse.diags_array
    jump = sparse.eye_array(n + 1, n) - sparse.eye_array(n + 1, n, k=-1)
    to_centres = diagonal(1 / np.diff(ends)) @ jump
    to_nodes = diagonal(-1 / np.diff(centres)) @ jump.T
    unknowns = sparse.eye_array(5 * n + 3, format="csr")
    cuts = np.cumsum([0, n, n + 1, n, n + 1, n + 1])
    v_r, v_t, b_r, b_t, b_z = (unknowns[cuts[i] : cuts[i + 1]] for i in range(5))

    def curl(f_r, f_t, f_z, derivative, at_r, at_z):
        """f_r lies at the radii at_r; f_t and f_z lie at the radii at_z."""
        return (
            diagonal(1j / at_z) @ f_z - 1j * k * f_t,
            1j * k * f_r - derivative @ f_z,
            diagonal(1 / at_r) @ (derivative @ diagonal(at_z) @ f_t - 1j * f_r),
        )

    j_r, j_t, j_z = curl(b_r, b_t, b_z, to_nodes, nodes, centres)
    field = j_r / reynolds - v_t, j_t / reynolds + v_r, j_z / reynolds
    induction = curl(*field, to_centres, centres, nodes)
    # A node takes the mean of its two half cells, which keeps second order at a step.
    rho, widths = profile.density(centres, contrast), np.diff(ends)
    node_rho = abs(jump.T) @ (rho * widths) / (abs(jump.T) @ widths)
    rates = [diagonal(1 / node_rho) @ j_t, diagonal(-1 / rho) @ j_r, *(-c for c in induction)]
    matrix = 1j * sparse.vstack(rates, format="csc")
    return eigs(matrix, k=1, sigma=near, v0=np.ones(5 * n + 3), return_eigenvectors=False)[0]


def extrapolated(*problem):
    coarse, fine = (nearest_eigenvalue(*problem, cells) for cells in (300, 600))
    return (4 * fine - coarse) / 3


@pytest.mark.parametrize(
    ("profile", "contrast", "k", "reynolds"),
    [
        (Layer("linear", 0.3), 20, 0.3, 1e4),
        (Layer("linear", 0.05), 3, 1.0, 1e3),
        (Layer("parabolic", 0.5), 100, 0.2, 1e4),
        (Layer("inverse-parabolic", 0.25), 10, 0.5, 1e4),
        (Layer("sine", 0.6), 5, 0.1, 2e4),
        (Layer("sine", 0.2), 1000, 0.6, 1e3),
        (PowerLaw(2.5), 1.5, 0.4, 1e4),
        (PowerLaw(10), 20, 0.1 * np.pi, 1e2),
        (Step(), 20, 0.3, 1e3),
    ],
    ids=repr,
)
def test_agrees_with_finite_differences(profile, contrast, k, reynolds):
    omega = resistive_kink(profile, contrast, k, reynolds)
    assert omega == pytest.approx(extrapolated(profile, contrast, k, reynolds, omega), rel=1e-6)


def test_no_eigenvalue_approaches_the_quasi_mode_of_a_refused_layer():
    def distances(profile):
        ideal = complex(ideal_kink(profile, 20, 0.3))
        return [abs(extrapolated(profile, 20, 0.3, rm, ideal) / ideal - 1) for rm in (1e4, 1e5)]

    # Both layers are damped about as fast, so rounding on the real grid is not the difference.
    thick = Layer("inverse-parabolic", 0.7)
    with pytest.raises(ModeNotFoundError, match="no resistive eigenvalue tends to it"):
        resistive_kink(thick, 20, 0.3, 1e9)
    assert min(distances(thick)) > 0.01
    before, after = distances(Layer("linear", 0.35))
    assert after < before / 5 < 0.005

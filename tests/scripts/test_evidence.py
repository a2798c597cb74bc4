"""The audit's own evidence, such as the plateau's map, against second methods."""

import numpy as np
import pytest
from scipy import special

import method_comparison
import plateau_map
from common.plateau import note_on, plateaus
from flareseis.errors import ModeNotFoundError
from flareseis.modes import series, time_dependent
from flareseis.modes.ideal.solver import ideal_kink
from flareseis.modes.resistive import solver
from flareseis.profiles import Layer, PowerLaw


def test_each_refusal_of_the_resistive_solver_gets_its_own_note(monkeypatch):
    assert list(plateaus(PowerLaw([1, 20]), 10, 0.3, 1e-4).notes) == ["no plateau", ""]
    assert note_on(ModeNotFoundError("too many elements")) == "not resolved"
    monkeypatch.setattr(solver, "ideal_kink", lambda *loop: 1.05 * ideal_kink(*loop))
    assert plateaus(PowerLaw(20), 10, 0.3, 1e-4).notes == "no root near the quasi-mode"


def test_eigenvalues_tend_to_the_quasi_mode_only_where_the_map_has_a_plateau(paper):
    table = paper.table("kink/border_eigenvalues")
    assert table.distance.notna().all()
    last = table[table.reynolds == 1e5]
    inside, outside = last[last.has_plateau], last[~last.has_plateau]
    assert list(inside.profile) == list(outside.profile) == ["power", "linear"]
    assert inside.distance.max() < 1e-4
    assert outside.distance.min() > 1e-2
    for row, profile in zip(inside.itertuples(), (PowerLaw(3), Layer("linear", 0.3)), strict=True):
        spectral = solver.resistive_kink(profile, row.contrast, 0.1 * np.pi, row.reynolds)
        assert row.omega_real_vAi_over_R + 1j * row.omega_imag_vAi_over_R == pytest.approx(
            spectral, rel=1e-5
        )
    grid = paper.table("kink/plateau_map")
    for row in last.itertuples():
        line = grid[(grid.profile == row.profile) & (grid.contrast == row.contrast)]
        assert line.has_plateau[(line.steepness - row.steepness).abs().idxmin()] == row.has_plateau


def test_an_eigenvalue_that_the_grids_do_not_resolve_is_left_empty():
    table = plateau_map._eigenvalues(PowerLaw(1), 20, 0.1 * np.pi, np.array([1e3, 1e6]))
    assert list(table.distance.isna()) == [False, True]


def test_a_root_takes_no_more_evaluations_than_are_counted(monkeypatch):
    """Not even a search that never ends."""
    calls, rng = [], np.random.default_rng(0)

    def noise(loops, half_width, rise, d):
        calls.append(d)
        return rng.normal(size=1) + 1j

    monkeypatch.setattr(series, "_dispersion_function", noise)
    with pytest.raises(ModeNotFoundError):
        series.series_sausage(PowerLaw(3), 10, 0.1)
    assert len(calls) == method_comparison.MOST_EVALUATIONS


def test_a_run_updates_no_fewer_cells_than_are_counted(paper, monkeypatch):
    updates = []

    def count(stencil, before, now, cells, probe, weight, signal):
        updates.append(cells * signal.size)

    monkeypatch.setattr(time_dependent, "_leapfrog", count)
    time_dependent.evolve(PowerLaw(3), 100, 0.1, 20)
    work = paper.table("time_dependent/work")
    assert 1 < 3 * sum(updates) / work.run_on_fewest_cells.item() < 1.3
    assert work.run_on_whole_grid.item() == 3 * 12_500 * 50_000


def test_each_series_diverges_on_the_axis_and_their_ratio_does_not(paper):
    """The reference values are from a separate implementation of the paper's recurrence."""
    sums = paper.table("series/axis")
    assert list(sums["first"]) == pytest.approx([8.4, 16.9, 33.4, 66.5], abs=0.05)
    # A pole at x = -1 adds the same amount with each term.
    growth = np.diff(sums.second) / np.diff(sums.terms)
    assert list(growth) == pytest.approx(3 * [growth[0]], rel=1e-3)
    assert sums.ratio.nunique() == 1


def test_the_papers_formula_for_k_is_of_the_second_kind():
    w = np.array([0.5, 2, 8])
    printed = np.pi / 2 * 1j * special.hankel1(0, 1j * w)
    np.testing.assert_allclose(printed, special.k0(w))
    assert (np.diff(printed.real) < 0).all() and (np.diff(special.i0(w)) > 0).all()


def test_a_harmonic_returns_each_loop_only_if_its_period_is_exact(paper):
    trials = paper.table("inversion/harmonics")
    exact, wrong = trials[trials.period_error == 0], trials[trials.period_error != 0]
    assert list(exact.solutions) == 5 * [1] and (exact.largest_error < 1e-5).all()
    assert ((wrong.solutions == 0) | (wrong.alfven_speed_error > 0.1)).all()

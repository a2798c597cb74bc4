import pytest

from benchmarks import speed
from benchmarks.baseline import baseline_frequency
from flareseis import PowerLaw, kink_frequency, sausage_frequency


@pytest.mark.parametrize(
    ("m", "mu", "k"), [(0, 2, 0.05), (0, 100, 0.6), (1, 2, 0.05), (1, 100, 0.6)]
)
def test_the_baseline_solves_the_same_problem(m, mu, k):
    omega = (kink_frequency if m else sausage_frequency)(PowerLaw(mu), 50, k)
    assert baseline_frequency(m, mu, 50, k, 1.01 * omega) == pytest.approx(omega, rel=1e-8)


def test_every_section_runs_and_reaches_its_accuracy():
    rows = [
        *speed.ideal_rows(count=2, scalars=1),
        *speed.small_call_rows(sizes=(2,), calls=1),
        *speed.hot_rows(count=2),
        *speed.thick_rows(count=2),
        *speed.formula_rows(count=2),
        *speed.resistive_rows(count=1),
        *speed.time_dependent_rows(duration=1),
    ]
    assert len(rows) == 24
    assert all(row.error < row.tolerance for row in rows)


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, "yes"),
        ({"seconds": 3}, "NO"),
        ({"error": 1e-7}, "NO"),
        ({"other_targets_met": 0}, "NO"),
    ],
)
def test_a_row_meets_its_target_only_if_fast_and_accurate(change, verdict):
    row = speed.Row("work", seconds=1, baseline_seconds=10, error=1e-9, target_speedup=5)
    assert str(row._replace(**change)).split()[-1] == verdict

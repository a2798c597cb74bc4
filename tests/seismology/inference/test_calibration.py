import pytest

from flareseis.seismology.inference.calibration import (
    calibration_rows,
    coverage_summary,
    synthetic_event,
)


@pytest.fixture(scope="module")
def rows():
    return calibration_rows(seed=1, numbers=range(20))


def test_intervals_cover_the_truth(rows):
    summary = coverage_summary(rows)
    assert [row["events"] for row in summary] == [20, 20, 20]
    assert all(abs(row["deviation"]) < 2.5 for row in summary)
    assert len({(row["profile"], row["kind"]) for row in rows}) == 20


def test_a_bias_is_noticed(rows):
    biased = [row | {"truth": 2 * row["truth"]} for row in rows]
    assert all(row["deviation"] < -2.5 for row in coverage_summary(biased)[::2])


def test_batches_do_not_matter(rows):
    assert calibration_rows(1, [5]) == rows[15:18]
    assert synthetic_event(1, 5) != synthetic_event(2, 5)


def test_intervals_cover_the_truth_of_hot_loops():
    assert synthetic_event(1, 0, loops="hot").event.temperature.error
    quick = [number for number in range(20) if number % 4 < 2]  # those with exact sizes
    summary = coverage_summary(calibration_rows(seed=0, numbers=quick, loops="hot"))
    assert [row["events"] for row in summary] == [10, 10, 10]
    assert all(abs(row["deviation"]) < 2.5 for row in summary)


def test_intervals_cover_the_truth_of_signals():
    rows = calibration_rows(seed=0, numbers=range(10), loops="signal")
    assert "sausage only" not in {row["kind"] for row in rows}
    assert all(abs(row["deviation"]) < 2.5 for row in coverage_summary(rows))

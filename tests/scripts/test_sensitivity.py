"""The error budget, against exact scalings and against a second way to differentiate."""

import numpy as np
import pytest

from flareseis import Event, PowerLaw, invert, sausage_frequency
from sensitivity import rounding_of, supported_digits

TIMES = ["sausage_period_s", "sausage_damping_time_s", "kink_damping_time_s"]
SIZES = ["length_km", "radius_km"]
EVENT = dict(zip(TIMES + SIZES, (15, 90, 250, 4e4, 4e3), strict=True))
DECIMALS = 3e-4  # three values of four decimals, and the curvature over the step


@pytest.fixture(scope="module")
def elasticity(paper):
    return paper.table("audit/sensitivity").set_index(["id", "input"]).elasticity


def test_every_printed_number_has_its_own_inputs_and_no_other(paper, elasticity):
    assert set(elasticity.index.get_level_values("id")) == set(paper.table("audit/claims").id)
    assert elasticity.notna().all() and (elasticity != 0).all()
    assert list(elasticity["step.contrast"].index) == ["single_mode_event.damping_time_over_period"]
    assert set(elasticity["layers.width.max"].index) == {f"two_mode_event.{key}" for key in EVENT}


def test_the_units_of_time_and_of_length_drop_out(paper, elasticity):
    """Scaling all the times, or both sizes, scales a number by its dimension."""
    for name in paper.table("audit/claims").query("rule == 'two_mode_inversion'").id:
        sums = [sum(elasticity[name, f"two_mode_event.{k}"] for k in ks) for ks in (TIMES, SIZES)]
        dimension = (-1, 1) if "speed" in name else (1, 0) if "period" in name else (0, 0)
        assert sums == pytest.approx(dimension, abs=DECIMALS), name
    times = elasticity.xs("single_mode_event.period_s", level="input")
    assert list(times) == 10 * [1]


def test_a_dense_steps_contrast_is_in_proportion_to_its_quality(elasticity):
    """tau/P tends to contrast / pi^2, with a correction that fades as ln(contrast) / contrast."""
    (found,) = elasticity["step.contrast"]
    assert 1 < found < 1 + 2 * np.log(88) / 88


@pytest.mark.parametrize("key", ["radius_km", "kink_damping_time_s"])
def test_the_main_result_against_central_differences_of_invert(elasticity, key):
    events = [Event.from_record(EVENT | {key: EVENT[key] * np.exp(x)}) for x in (0.005, -0.005)]
    high, low = (result.solutions[0] for result in invert(events, "power", jobs=1))
    for name, column in (("contrast", "contrast"), ("alfven_speed", "alfven_speed_km_s")):
        found = elasticity[f"two_mode.{name}", f"two_mode_event.{key}"]
        assert found == pytest.approx(np.log(high[column] / low[column]) / 0.01, abs=DECIMALS)


def test_a_damping_rate_against_central_differences(elasticity):
    high, low = sausage_frequency(PowerLaw(3), 10 * np.exp([0.005, -0.005]), 0.1).imag
    expected = np.log(high / low) / 0.01
    assert elasticity["leaky.omega_imag", "pulse.contrast"] == pytest.approx(expected, abs=DECIMALS)


@pytest.mark.parametrize(
    "printed, error", [("4.3", 0.05 / 4.3), ("250", 0.002), ("4e4", 0.125), (None, 0)]
)
def test_an_input_is_good_to_half_its_last_digit(printed, error):
    assert rounding_of(printed) == pytest.approx(error)


@pytest.mark.parametrize(
    "value, error, digits",
    [(653, 0.9, 3), (653, 1.1, 2), (653, 99, 1), (653, 101, 0), (88, 500, 0), (-0.34, 0.009, 2)],
)
def test_a_digit_is_supported_if_its_unit_exceeds_the_error(value, error, digits):
    assert supported_digits(value, error / abs(value)) == digits


def test_the_rounding_of_the_inputs_adds_in_quadrature(paper, elasticity):
    halves = dict(zip(EVENT, (0.5, 0.5, 0.5, 5000, 500), strict=True))
    parts = [
        elasticity["two_mode.contrast", f"two_mode_event.{key}"] * half / EVENT[key]
        for key, half in halves.items()
    ]
    rounding = paper.table("audit/rounding").set_index("id").rounding_error_percent
    assert rounding["two_mode.contrast"] == round(100 * np.linalg.norm(parts))
    assert rounding["leaky.omega_real"] == 0

"""`invert` and `infer` on kinks as observers fit them, and in stratified loops."""

import re

import astropy.units as u
import numpy as np
import pytest
from scipy import stats
from synthetic_loops import says

from flareseis import Event, InputError, Layer, Loop, Step, infer, invert

SPEED = "alfven_speed_km_s"
KNOWN = {"length": "200 Mm", "radius": "2 Mm", "contrast": 3}
HARMONICS = {"kink_period": "435.6 +- 4.5 s", "kink2_period": "242.7 +- 6.4 s", "length": "400 Mm"}


def observed(width, envelope="exponential", push=0, **heat):
    loop = Loop(Layer("linear", width), alfven_speed="900 km/s", **KNOWN, **heat)
    kink = loop.kink(damping="signal", cycles=4, push=push, envelope=envelope)
    name = "kink_gaussian_time" if envelope == "gaussian" else "kink_damping_time"
    return Event(kink_period=kink.period, **{name: kink.damping_time}, **KNOWN, **heat)


@pytest.mark.parametrize("heat", [{}, {"temperature": "2 MK"}], ids=["cold", "hot"])
@pytest.mark.parametrize("width", [0.15, 1.9])
def test_the_signal_gives_its_loop_back(width, heat):
    [row] = invert(observed(width, **heat), "linear", damping="signal", cycles=4).solutions
    assert (row["steepness"], row[SPEED], row["warnings"]) == (
        pytest.approx(width),
        pytest.approx(900),
        [],
    )


def test_a_gaussian_time_implies_the_signal_and_an_event_has_its_own_cycles():
    event = Event(**observed(0.15, "gaussian").measurements, kink_cycles=4)
    result = invert(event, "linear", cycles=9)
    assert result.solutions[0]["steepness"] == pytest.approx(0.15)
    assert says(result.notes, "Gaussian envelope")


def test_invert_says_how_far_the_other_push_moves_the_answer():
    event, options = observed(0.5, push=1), {"damping": "signal", "cycles": 4}
    [row] = invert(event, "linear", push=1, **options).solutions
    assert row["steepness"] == pytest.approx(0.5)
    [note] = [note for note in invert(event, "linear", **options).notes if "--push 1" in note]
    assert float(re.search(r"l/R goes from [\d.]+ to ([\d.]+)", note)[1]) == pytest.approx(
        0.5, 0.01
    )


def test_infer_averages_over_the_push_unless_it_is_given():
    def widths(**options):
        event = observed(0.5, push=0.5)
        options |= {"damping": "signal", "cycles": 4, "relative_error": 0.02, "tolerance": 0.02}
        result = infer(event, "linear", **options)
        assert result.priors["width"][:2] == (0.02, 1.98)
        return result.models[0].estimates["steepness"][:3]

    low, median, high = widths()
    assert low < 0.5 < high
    assert widths(push=1)[2] < median < widths(push=0)[0]


@pytest.mark.parametrize("width", [0.02, 0.04, 0.08, 0.16, 0.32])
def test_the_warning_is_the_comparison_itself(width):
    mode = Loop(Layer("linear", width), alfven_speed="900 km/s", **KNOWN).kink()
    event = Event(kink_period=mode.period, kink_damping_time=mode.damping_time, **KNOWN)
    result = invert(event, "linear")
    other = invert(event, "linear", damping="signal").solutions[0]["steepness"]
    is_marked = "strongly damped kink" in result.solutions[0]["warnings"]
    assert is_marked == (other / width > 1.15) == (width > 0.06)
    if is_marked:
        assert "--damping signal" in result.warnings[0]
        quoted = re.search(r"l/R goes from [\d.]+ to ([\d.]+)", result.warnings[0])[1]
        assert float(quoted) == pytest.approx(other, rel=0.01)


def test_two_harmonics_give_the_scale_height():
    event = Event(**HARMONICS, contrast=3)
    result = invert(event, "step", fit_scale_height=True)
    assert result.solutions[0]["scale_height_km"] == pytest.approx(108_790, rel=1e-4)
    assert says(result.notes, "those at the apex")
    low, _, high, _ = infer(event, "step", fit_scale_height=True).averaged["scale_height_km"]
    assert 80_000 < low < 108_790 < high < 180_000
    with pytest.raises(InputError, match="two or three kink harmonics"):
        invert(Event(kink_period="400 s", length="400 Mm"), fit_scale_height=True)


def test_an_uncertain_length_changes_the_stratification_too():
    """Against quadrature over the length, with v_Ai taken from the period."""
    known = {"contrast": 3, "scale_height": "30 Mm"}
    length = 400 + 40 * stats.norm.ppf((np.arange(400) + 0.5) / 400)
    periods = Loop(
        Step(), alfven_speed="1 km/s", length=length * u.Mm, radius="1 km", **known
    ).kink()
    expected = np.quantile(periods.period.value / 500, [0.16, 0.5, 0.84])
    event = Event(kink_period="500 +- 0.5 s", length="400 +- 40 Mm", **known)
    result = infer(event, "step", priors={SPEED: (100, 20_000)})
    assert result.averaged[SPEED][:3] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("size", [{}, {"radius": "2 Mm"}], ids=["implausible", "disagrees"])
def test_harmonics_that_point_to_gravity_name_the_flag(size):
    event = Event(**HARMONICS, **size, contrast=3)
    for result in (invert(event, "step"), infer(event, "step", tolerance=0.05)):
        assert says(result.warnings, "--fit-scale-height")
    assert not invert(event, "step", fit_scale_height=True).warnings


@pytest.mark.parametrize(("second", "noted"), [("199 s", True), ("200 s", False)])
def test_a_ratio_above_two(second, noted):
    result = invert(Event(kink_period="400 s", kink2_period=second, **KNOWN), "step")
    assert says(result.notes, "widens with height") == noted


def test_harmonics_in_the_exact_ratio_are_those_of_a_thin_tube():
    event = Event(kink_period="400 s", kink2_period="200 s", length="200 Mm", contrast=3)
    [row] = invert(event, "step").solutions
    assert row[SPEED] == pytest.approx(1000 * np.sqrt(2 / 3), rel=1e-6)


@pytest.mark.parametrize(("height", "warned"), [("310 Mm", True), ("330 Mm", False)])
def test_a_sausage_mode_in_a_stratified_loop(height, warned):
    event = Event(sausage_period="5 +- 0.5 s", scale_height=height, **KNOWN)
    for result in (invert(event, "step"), infer(event, "step", tolerance=0.05)):
        assert says(result.warnings, "as in a uniform one") == warned

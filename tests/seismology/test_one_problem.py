"""`invert` and `infer` pose the same problem, and never take a refusal for an absence."""

import json

import astropy.units as u
import numpy as np
import pytest
from scipy.optimize import brentq
from synthetic_loops import KINK, SAUSAGE, SIZES, KnownLoop, beta_of, says

from flareseis import Event, Layer, Loop, Step, infer, invert, kink_frequency
from flareseis.modes.alfven_waves import has_resistive_limit

SPEED = "alfven_speed_km_s"
LOOP = KnownLoop("sine", 0.1, 25, 0.25)


def quick(event, profile, **options):
    return infer(event, profile, **{"relative_error": 0.05, "tolerance": 0.02, **options})


def thin_step_speed(period, length_km, contrast, temperature):
    """From c_k^2 = (B_i^2 + B_e^2) / (rho_i + rho_e), with the same temperature outside."""
    outside = 1 / contrast

    def mismatch(speed):
        field_outside = 1 + beta_of(temperature, speed) * (1 - outside)
        return speed * np.sqrt((1 + field_outside) / (1 + outside)) - 2 * length_km / period

    return brentq(mismatch, 1, 1e5)


def test_a_warm_coronal_loop_with_an_assumed_contrast():
    event = Event(kink_period="240 s", length="150 Mm", contrast=3, temperature="1 MK")
    [row] = invert(event, "step").solutions
    assert row[SPEED] == pytest.approx(1016.18, abs=0.005)
    assert row[SPEED] == pytest.approx(thin_step_speed(240, 150e3, 3, 1), rel=1e-6)


def test_the_bounds_of_a_warm_loop_are_not_narrowed():
    result = invert(
        Event(kink_period="933.62 s", length="367.4 Mm", temperature="2.155 MK"), "power"
    )
    least, most = result.bounds[SPEED]
    assert least < 284
    assert most > 645
    assert not result.unsearched


def test_a_slow_warm_loop_is_inferred():
    given = {"length": "26 Mm", "contrast": "3 +- 0.5", "temperature": "1.5 MK"}
    result = infer(Event(kink_period="240 +- 6 s", **given), "step")
    assert result.status == "ok"
    assert result.averaged[SPEED][:3] == pytest.approx((123, 133, 144), abs=1)


def test_a_period_alone_leaves_a_warm_loops_contrast_to_its_prior():
    event = Event(kink_period="1200 +- 24 s", length="150 Mm", radius="2 Mm", temperature="2 MK")
    result = infer(event, "step", priors={"contrast": (1.5, 10)})
    low, _, high, _ = result.averaged["contrast"]
    assert (low, high) == pytest.approx((2.3, 7.7), abs=0.35)


def test_a_ratio_of_harmonics_that_is_not_monotonic_in_the_radius():
    periods = {"kink_period": "99.9905085556 s", "kink2_period": "49.9008106456 s"}
    result = invert(Event(**periods, contrast=198.9, length="79.3 Mm"), "inverse-parabolic")
    assert result.status == "curve"
    width, radius = np.transpose([(x["steepness"], x["radius_km"]) for x in result.curves])
    before = np.flatnonzero(np.diff(radius > 1586))
    widths = (
        width[before] + np.diff(width)[before] * (1586 - radius[before]) / np.diff(radius)[before]
    )
    assert np.abs(widths - 0.6363).min() < 5e-4


def test_a_limit_on_the_temperature_makes_a_hot_loop():
    event = LOOP.event(*SAUSAGE, "kink_damping_time", *SIZES, temperature="> 8 MK")
    curve = invert(event, "sine").curves
    assert min(row["temperature_MK"] for row in curve) == pytest.approx(8)
    assert "measured limit" in (curve[0]["curve_end"], curve[-1]["curve_end"])
    assert quick(event, "sine").samples()["temperature_MK"].min() > 8


def test_a_kink_damping_time_bears_on_the_length():
    event = LOOP.event(*SAUSAGE, "kink_damping_time", "radius", "steepness")
    [row] = invert(event, "sine").solutions
    assert row["length_km"] == pytest.approx(LOOP.length_km, rel=1e-6)
    low, _, high, _ = quick(event, "sine").averaged["length_km"]
    assert 0.9 * LOOP.length_km < low < LOOP.length_km < high < 1.1 * LOOP.length_km


@pytest.mark.parametrize(
    ("sign", "key"), [(">", "least_field_gauss"), ("<", "greatest_field_gauss")]
)
def test_a_limit_on_the_density_is_one_on_the_field(sign, key):
    known = {"kink_period": "240 +- 1 s", "length": "26 Mm", "contrast": 3}
    [exact] = invert(Event(**known, electron_density="1e9 cm-3"), "step").solutions
    event = Event(**known, electron_density=f"{sign} 1e9 cm-3")
    [row], estimates = invert(event, "step").solutions, quick(event, "step").averaged
    assert "field_gauss" not in row.keys() | estimates.keys()
    assert [row[key], estimates[key].median] == pytest.approx(2 * [exact["field_gauss"]], rel=1e-3)


def test_a_step_leaves_a_kink_damping_time_out():
    event = LOOP.event(*SAUSAGE, *KINK, *SIZES)
    for result in (invert(event, "step"), quick(event, "step")):
        assert result.status in ("solved", "ok")
        assert says(result.notes, "a step has no resonance")
    both = quick(event, ["step", "sine"])
    assert [model.probability for model in both.models] == [0, 1]
    assert both.averaged["contrast"].median == pytest.approx(
        both.models[1].estimates["contrast"][1]
    )
    assert set(both.samples()["profile"]) == {"sine"}


def test_a_refusal_is_no_absence():
    """The kink that has this period would be slower than sound in the loop."""
    event = Event(kink_period="305 +- 1 s", length="26 Mm", contrast=3, temperature="1.5 MK")
    inverted, inferred = invert(event, "step"), quick(event, "step", priors={SPEED: (10, 1000)})
    for result in (inverted, inferred):
        assert result.status == "inconclusive"
        assert says(result.warnings, "could not be searched")
        [part] = json.loads(json.dumps(result.to_dict()))["unsearched"]
        assert (part["profile"], part["mode"]) == ("step", "kink")
        assert "slow waves" in part["cause"]


def test_bounds_and_curves_say_which_part_was_refused():
    event = Event(
        kink_period="100 s", length="40 Mm", radius="4 Mm", temperature="10 MK", contrast=25
    )
    result = invert(event, "linear")
    assert result.status == "curve"
    assert result.unsearched[0]["ranges"]["steepness"] == pytest.approx([0.8, 1.98], abs=0.1)
    assert says(result.warnings, "could not be searched")


def test_a_mass_density_gives_the_field_and_each_loop_has_its_kink_speed():
    event = Event(kink_period="240 +- 1 s", length="26 Mm", contrast=3, mass_density="2e-12 kg m-3")
    [row], estimates = invert(event, "step").solutions, quick(event, "step").averaged
    tesla = 1e3 * row[SPEED] * np.sqrt(4e-7 * np.pi * 2e-12)
    for key, expected in (("field_gauss", 1e4 * tesla), ("kink_speed_km_s", 2 * 26e3 / 240)):
        assert [row[key], estimates[key].median] == pytest.approx(2 * [expected], rel=1e-3)


@pytest.mark.parametrize("outside", [1, 10])
def test_infer_uses_the_external_temperature(outside):
    heat = {"temperature": "10 MK", "external_temperature": f"{outside} MK"}
    period = Loop(Step(), 2, "450 km/s", "40 Mm", "1 Mm", **heat).kink().period
    event = Event(kink_period=period, length="40 Mm", radius="1 Mm", contrast=2, **heat)
    result = quick(event, "step", relative_error=0.002)
    assert result.averaged[SPEED].median == pytest.approx(450, rel=0.002)


def test_the_resistive_limit_of_a_hot_loop_is_tested_at_its_cold_frequency():
    loop = KnownLoop("linear", 0.3, 3, 0.314, 300, temperature_MK=10)
    hot = kink_frequency(loop.member, 3, 0.314, beta=beta_of(10, 300), temperature_ratio=5)
    assert not has_resistive_limit(loop.member, 3, 0.314, hot)
    event = loop.event("kink_period", "contrast", "steepness", "temperature", *SIZES)
    assert "no resistive limit" not in invert(event, "linear").solutions[0]["warnings"]
    assert quick(event, "linear").models[0].no_resistive_limit_share == 0


@pytest.mark.parametrize("harmonic", [1, 2, 3])
def test_every_trapped_harmonic_is_sought_up_to_the_same_wavenumber(harmonic):
    """A sausage mode feels only k = harmonic pi / L, so the harmonic cannot change R/v_Ai."""
    name = "sausage" if harmonic == 1 else f"sausage{harmonic}"
    bounds = invert(
        Event(**{f"{name}_period": 25 * u.s, f"{name}_damping_time": "undamped"}),
        Layer("sine", 0.2),
    ).bounds
    assert bounds["length_over_radius"][0] == pytest.approx(harmonic * np.pi / 3)
    assert bounds["transverse_alfven_time_s"] == pytest.approx([9.57, 16.3], rel=0.02)

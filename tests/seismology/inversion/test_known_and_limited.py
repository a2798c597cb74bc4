"""Fixed parameters, limits, harmonics and temperatures in `invert`."""

import re

import numpy as np
import pytest
from synthetic_loops import KINK, SAUSAGE, SIZES, KnownLoop, beta_of, random_loop, says

from flareseis import Event, InputError, Step, cutoff_wavenumber, invert

LOOP = KnownLoop("sine", 0.3, 25, 0.25)
HOT = LOOP._replace(alfven_speed_km_s=500, temperature_MK=8)
SIZE = {"length": "40 Mm", "radius": "4 Mm"}
FLARE = {
    **{"sausage_period": "15 s", "sausage_damping_time": "90 s"},
    **{"kink_period": "100 s", "kink_damping_time": "250 s", **SIZE},
}


def test_a_step_without_a_radius_gives_the_textbook_field():
    event = Event(kink_period="240 s", length="26 Mm", contrast=3, electron_density="1e9 cm-3")
    [row] = invert(event, "step").solutions
    density = 1e9 * 1.67262192e-24 * 7 / 6
    field = np.sqrt(2 * np.pi * density * (1 + 1 / 3)) * 2 * 26e8 / 240
    assert row["field_gauss"] == pytest.approx(field, rel=1e-6)


@pytest.mark.parametrize(
    "given",
    [(*KINK, "contrast"), (*SAUSAGE, "steepness"), ("kink_period", "contrast", "steepness")],
)
def test_each_known_parameter_takes_an_unknown_away(given):
    assert LOOP.distance(invert(LOOP.event(*given, *SIZES), "sine").solutions) < 1e-6
    if len(given[:-1]) > 1:
        assert invert(LOOP.event(*given[:-1], *SIZES), "sine").status == "curve"


def test_a_steepness_goes_to_the_profiles_that_can_have_it():
    result = invert(LOOP.event(*SAUSAGE, *SIZES, "steepness"))
    assert "power" not in result.profiles
    assert [row["steepness"] for row in result.solutions] == 4 * [0.3]
    assert says(result.notes, "the power profile has mu of 0.5 to 500")
    with pytest.raises(InputError, match="out of range"):
        invert(LOOP.event(*SAUSAGE, "steepness"), "power")


def test_a_limit_cuts_a_curve_exactly_and_is_never_fitted():
    limit = LOOP.value("kink_damping_time")
    result = invert(LOOP.event(*SAUSAGE, *SIZES, kink_damping_time=f"> {limit} s"), "sine")
    assert (result.status, result.fitted) == (
        "curve",
        ["sausage_period_s", "sausage_damping_time_s"],
    )
    assert result.curves[-1]["curve_end"] == "measured limit"
    assert LOOP.distance(result.curves[-1:]) < 1e-4
    assert min(row["kink_damping_time_s"] for row in result.curves) >= limit
    assert says(result.notes, "not fitted but a limit")


@pytest.mark.parametrize(("limit", "status"), [("< 26", "solved"), ("< 24", "no solution")])
def test_a_limit_keeps_or_drops_a_solution(limit, status):
    result = invert(LOOP.event(contrast=limit), "sine")
    assert result.status == status
    assert says(result.notes, "within the measured limits") == (status == "no solution")


def test_an_undamped_sausage_mode_is_a_trapped_one():
    result = invert(Event(sausage_period="25 s", sausage_damping_time="undamped", **SIZE), "step")
    least = 1 + (cutoff_wavenumber(Step(), 2) / (np.pi / 10)) ** 2
    assert result.bounds["contrast"] == [pytest.approx(least, rel=1e-4), None]
    # At the cutoff the phase speed 2L/P is v_Ae.
    assert result.bounds["alfven_speed_km_s"][1] == pytest.approx(3200 / least**0.5, rel=1e-4)
    unsized = invert(
        Event(sausage_period="25 s", sausage_damping_time="inf", length="40 Mm"), "step"
    )
    assert unsized.bounds["alfven_speed_km_s"][1] < 3200


def test_an_undamped_kink_is_taken_as_driven():
    result = invert(
        Event(kink_period="240 s", kink_damping_time="undamped", length="90 Mm"), "sine"
    )
    assert (result.status, says(result.notes, "being driven")) == ("under-determined", True)


def test_a_range_gives_its_middle_and_a_density_limit_bounds_the_field():
    known = {"length": "26 Mm", "contrast": 3}
    ranged = invert(Event(kink_period="230-250 s", electron_density="> 1e9 cm-3", **known), "step")
    [plain] = invert(
        Event(kink_period="240 s", electron_density="1e9 cm-3", **known), "step"
    ).solutions
    assert ranged.bounds == {"field_gauss": [pytest.approx(plain["field_gauss"]), None]}
    assert says(ranged.notes, "its middle is used")


@pytest.mark.parametrize(
    "given",
    [
        (*KINK, "kink2_period", *SIZES),
        (*SAUSAGE, "kink3_damping_time", *SIZES),
        ("sausage_period", "sausage2_period", "kink2_damping_time", *SIZES),
        (*KINK, "kink2_period", "contrast", "length"),
    ],
)
def test_harmonics_are_fitted_like_any_other_time(given):
    assert LOOP.distance(invert(LOOP.event(*given), "sine").solutions) < 1e-5


def test_a_spare_harmonic_is_a_check():
    result = invert(LOOP.event(*SAUSAGE, *KINK, "kink2_period", *SIZES), "sine")
    assert result.fitted == ["sausage_period_s", "sausage_damping_time_s", "kink_damping_time_s"]
    assert result.solutions[0]["kink2_period_s"] == pytest.approx(LOOP.value("kink2_period"))
    assert says(result.notes, "second harmonic's period is a check")


@pytest.mark.parametrize("sizes", [SIZE, {"length": "40 Mm"}])
def test_a_period_ratio_out_of_reach_gets_the_reachable_ones(sizes):
    result = invert(Event(kink_period="100 s", kink2_period="30 s", **sizes), "step")
    assert result.status == "no solution"
    [note] = [note for note in result.notes if "out of reach" in note]
    least, most = map(float, re.findall(r"([\d.]+) to (\d[\d.]*\d|\d)", note)[-1])
    assert 1 < least < most <= 2
    assert says(result.notes, "Stratification")


@pytest.mark.parametrize("profile", ["power", "parabolic"])
def test_random_hot_loops_are_recovered(profile):
    loop = random_loop(np.random.default_rng(2), profile, temperature_MK=12)
    result = invert(loop.event(*SAUSAGE, *KINK, *SIZES, "temperature"), profile)
    nearest = min(result.solutions, key=lambda row: loop.distance([row]))
    assert loop.distance([nearest]) < 1e-5
    assert nearest["beta"] == pytest.approx(beta_of(12, loop.alfven_speed_km_s), rel=1e-5)
    assert says(result.notes, "external temperature is taken as 2 MK")
    assert not says(result.notes, "overestimates")


def test_a_hot_loop_without_a_radius():
    result = invert(
        HOT.event(
            "sausage_period", "kink_period", "contrast", "steepness", "length", "temperature"
        ),
        "sine",
    )
    assert HOT.distance(result.solutions) < 1e-5


def test_the_temperature_as_the_fourth_unknown():
    """The values are from a separate shooting code."""
    [row] = invert(Event(**FLARE), "power", fit_temperature=True).solutions
    keys = "temperature_MK", "steepness", "contrast", "alfven_speed_km_s", "beta"
    assert [row[key] for key in keys] == pytest.approx(
        [12.030, 17.781, 26.461, 424.22, 1.8130], 1e-4
    )
    with pytest.raises(InputError, match="the length, the radius and 4"):
        invert(LOOP.event(*SAUSAGE, "kink_damping_time", *SIZES), "sine", fit_temperature=True)


def test_a_temperature_that_no_loop_fits_gets_the_range_that_does():
    def result(temperature):
        return invert(LOOP.event(*SAUSAGE, *SIZES, temperature=f"{temperature} MK"), "step")

    [note] = [note for note in result(90).notes if "no loop fits at 90 MK" in note]
    hottest = float(re.search(r"up to about ([\d.]+) MK", note)[1])
    assert (result(0.99 * hottest).status, result(1.01 * hottest).status) == (
        "solved",
        "no solution",
    )


def test_what_is_said_of_a_missing_or_unusable_temperature():
    assert says(invert(LOOP.event(*SAUSAGE, *SIZES), "step").notes, "overestimates")
    assert says(invert(HOT.event(*SAUSAGE, "temperature"), "step").notes, "temperature is not used")
    cool = invert(LOOP.event(*SAUSAGE, *SIZES, temperature="1 MK"), "step")
    assert says(cool.notes, "taken as the loop's own, 1 MK")
    with pytest.raises(InputError, match="above the loop's own"):
        invert(HOT.event(*KINK, *SIZES, "temperature", external_temperature="9 MK"), "sine")

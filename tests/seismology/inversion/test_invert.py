import itertools
import json
import re

import astropy.units as u
import numpy as np
import pytest
from synthetic_loops import KINK, SAUSAGE, SIZES, KnownLoop, random_loop

from flareseis import (
    Event,
    Formula,
    InputError,
    Layer,
    PowerLaw,
    Step,
    Tabulated,
    cutoff_wavenumber,
    invert,
    sausage_frequency,
)
from flareseis.profiles import SMOOTH_PROFILES
from flareseis.seismology.inversion.result import Inversion

LOOP = KnownLoop("sine", 0.3, 25, 0.25)
TIMES = (*SAUSAGE, *KINK)
SIZE = {"length": "40 Mm", "radius": "4 Mm"}


def says(result, words):
    return any(words in note for note in result.notes)


def on_curve(result, key, value, **at):
    """Whether the curve has `key` = `value` at the given value of another column."""
    [(other, position)] = at.items()
    x, y = np.array(sorted((row[other], row[key]) for row in result.curves)).T
    return np.interp(position, x, y) == pytest.approx(value, rel=2e-3)


@pytest.mark.parametrize("profile", SMOOTH_PROFILES)
def test_random_loops_are_recovered_with_their_kink_period(profile):
    loop = random_loop(np.random.default_rng([1, len(profile)]), profile)
    result = invert(loop.event(), profile)
    assert result.status == "solved"
    nearest = min(result.solutions, key=lambda row: loop.distance([row]))
    assert loop.distance([nearest]) < 1e-5
    assert nearest["kink_period_s"] == pytest.approx(loop.times("kink")[0], rel=1e-5)
    assert says(result, "kink period is a check")


@pytest.mark.parametrize("times", list(itertools.combinations(TIMES, 3)))
def test_any_three_times_determine_the_loop(times):
    assert LOOP.distance(invert(LOOP.event(*times, *SIZES), "sine").solutions) < 1e-5


@pytest.mark.parametrize("times", list(itertools.combinations(TIMES, 2)))
def test_any_two_times_give_a_curve_through_the_loop(times):
    result = invert(LOOP.event(*times, *SIZES), "sine")
    assert (result.status, result.solutions) == ("curve", [])
    row = result.curves[len(result.curves) // 3]
    kR = np.pi * LOOP.size.radius_km / (1 + row["steepness"] / 2) / LOOP.length_km
    other = KnownLoop("sine", row["steepness"], row["contrast"], kR, row["alfven_speed_km_s"])
    assert other.event(*times).to_record() == pytest.approx(LOOP.event(*times).to_record())


@pytest.mark.parametrize("time", TIMES)
def test_one_time_gives_bounds_that_hold_the_loop(time):
    result = invert(LOOP.event(time, *SIZES), "sine")
    assert (result.status, result.curves, result.solutions) == ("under-determined", [], [])
    least, most = result.bounds["alfven_speed_km_s"]
    assert least < LOOP.alfven_speed_km_s < (most or np.inf)
    assert (most is None) == time.endswith("damping_time")
    assert says(result, "would narrow this to a curve")


def test_a_trapped_sausage_mode_with_a_damped_kink():
    loop = KnownLoop("power", 8, 150, 0.4)
    assert loop.times("sausage")[1] == np.inf
    result = invert(loop.event("sausage_period", *KINK, *SIZES), "power")
    assert loop.distance(result.solutions) < 1e-5


@pytest.mark.parametrize("size", SIZES)
def test_the_periods_stand_in_for_a_missing_size(size):
    [row] = invert(LOOP.event(*TIMES, size), "sine").solutions
    assert LOOP.distance([row]) < 1e-5
    assert row["length_over_radius"] == pytest.approx(LOOP.length_km / LOOP.size.radius_km)


def test_an_unresolved_sausage_mode_is_taken_as_thin():
    loop = KnownLoop("power", 4, 100, 1e-4)
    result = invert(loop.event(*SAUSAGE), "power")
    assert on_curve(result, "contrast", 100, steepness=4)
    assert on_curve(result, "transverse_alfven_time_s", loop.unit_km / 800, steepness=4)
    assert "alfven_speed_km_s" not in result.curves[0]
    assert says(result, "thin loop is assumed")


def test_a_weakly_damped_thin_tube_agrees_with_the_usual_formula():
    result = invert(Event(kink_period="200 s", kink_damping_time="2e4 s", length="100 Mm"), "sine")
    assert says(result, "thin tube is assumed")
    for row in result.curves:
        contrast = row["contrast"]
        width = 2 / np.pi / 100 * (contrast + 1) / (contrast - 1)
        speed = 1000 * np.sqrt((contrast + 1) / (2 * contrast))
        assert (row["tttb_steepness"], row["tttb_alfven_speed_km_s"]) == pytest.approx(
            (width, speed)
        )
        assert (row["steepness"], row["alfven_speed_km_s"]) == pytest.approx(
            (width, speed), rel=0.01
        )
    assert sorted(result.curves[end]["contrast"] for end in (0, -1)) == pytest.approx(
        [1.5, 1000], rel=1e-5
    )


def test_a_curve_in_two_pieces():
    event = Event(kink_period="256 s", kink_damping_time="870 s", length="130 Mm", radius="1 Mm")
    assert {row["piece"] for row in invert(event, "linear").curves} == {1, 2}


def test_a_loop_beside_the_jump_between_branches_is_found():
    loop = KnownLoop("linear", 0.7, 4, 0.905)
    beside = loop._replace(kR=0.91)
    assert abs(beside.times("kink")[1] / loop.times("kink")[1] - 1) > 0.1
    result = invert(loop.event("sausage_period", *KINK, *SIZES), "linear")
    assert loop.distance(result.solutions) < 1e-5


def test_the_thickest_layers_are_searched_and_open_ends_are_marked():
    loop = KnownLoop("sine", 1.5, 10, 0.018)
    curve = invert(loop.event(*KINK, *SIZES), "sine")
    assert on_curve(curve, "contrast", 10, steepness=1.5)
    first, *inner, last = (row.get("curve_end") for row in curve.curves)
    assert (first, set(inner), last) == ("search range", {None}, "search range")
    assert curve.curves[-1]["steepness"] == pytest.approx(1.98, rel=1e-5)
    assert loop.distance(invert(loop.event(*KINK, *SIZES, "contrast"), "sine").solutions) < 1e-5


def test_a_trapped_mode_is_slower_than_the_waves_outside():
    result = invert(Event(sausage_period="25 s", length="30 Mm"), "step")
    assert says(result, "v_Ai < 2L/P = 2400 km/s")


def test_the_bounds_on_the_contrast_are_the_extremes_over_the_profiles():
    cutoffs = 1 + (cutoff_wavenumber(PowerLaw([500, 0.5]), 2) / (np.pi / 10)) ** 2
    trapping = invert(Event(sausage_period="25 s", **SIZE), "power").bounds["trapped_contrast"]
    leaking = invert(Event(sausage_damping_time="25 s", **SIZE), "power").bounds["contrast"]
    assert (trapping[0], leaking[1]) == pytest.approx(cutoffs, rel=1e-5)


def test_the_least_contrast_that_traps():
    result = invert(Event(sausage_period="25 s", **SIZE), "step")
    least, most = result.bounds["trapped_contrast"]
    below, above = sausage_frequency(Step(), [0.999 * least, 1.001 * least], np.pi / 10).imag
    assert (below < 0, above, most) == (True, 0, None)
    assert says(invert(Event(sausage_period="25 s")), "1 + 0.586 (length/radius)^2")


def test_field_strength_from_quantities():
    event = Event(
        sausage_period=0.25 * u.min,
        sausage_damping_time=90 * u.s,
        radius=4 * u.Mm,
        electron_density=1e17 / u.m**3,
    )
    result = invert(event, "step")
    [row] = result.solutions
    mass_density_si = 1e17 * 1.6726e-27 * 7 / 6
    tesla = 1e3 * row["alfven_speed_km_s"] * np.sqrt(4e-7 * np.pi * mass_density_si)
    assert row["field_gauss"] == pytest.approx(1e4 * tesla, rel=1e-4)
    assert row["steepness"] is None
    assert says(result, "helium")


@pytest.mark.parametrize("key", ["sausage_damping_time", "kink_damping_time"])
def test_the_reachable_range_is_true(key):
    def result(seconds):
        times = {"sausage_period": "15 s", "sausage_damping_time": "90 s", key: f"{seconds} s"}
        return invert(Event(**times, **SIZE), "sine")

    missed = result(0.5)
    assert missed.status == "no solution"
    [note] = [note for note in missed.notes if "out of reach" in note]
    assert f"the {key.replace('_', ' ')} of 0.5 s is out of reach" in note
    least = float(re.search(r"have (?:at least )?([\d.]+)", note)[1])
    assert result(0.99 * least).status == "no solution"
    assert result(1.01 * least).status != "no solution"


def test_a_kink_faster_than_the_sausage_mode_has_no_solution():
    result = invert(Event(sausage_period="100 s", kink_period="15 s"), "power")
    assert result.status == "no solution"
    assert says(result, "0.15 times the sausage period")


def test_every_subset_gives_strict_json_and_known_columns():
    for count in range(1, 7):
        for names in itertools.combinations((*TIMES, *SIZES), count):
            result = invert(LOOP.event(*names), "step").to_dict()
            assert json.loads(json.dumps(result, allow_nan=False)) == result
            assert all(
                set(row) <= set(Inversion.flat.columns([])) for row in Inversion.flat.rows(result)
            )


def test_all_means_the_smooth_profiles():
    result = invert(Event(sausage_period="4.3 s", sausage_damping_time="43 +- 5 s"))
    assert tuple(dict.fromkeys(row["profile"] for row in result.curves)) == SMOOTH_PROFILES
    assert says(result, "errors are not used")


def test_invalid_arguments():
    with pytest.raises(InputError, match="one of all, power"):
        invert(LOOP.event(), "gauss")
    with pytest.raises(InputError, match="takes an Event"):
        invert("events.csv")


def test_a_formula_stands_for_its_family():
    family = Formula("(exp(p*x) - 1)/(exp(p) - 1)", steepness_range=(4, 60), name="exponential")
    loop = KnownLoop(family, 12, 25, 0.25)
    [row] = invert(loop.event(), family).solutions
    assert (row["profile"], loop.distance([row]) < 1e-5) == ("exponential", True)
    inner, outer = np.log1p(np.expm1(12) * np.array([0.1, 0.9])) / 12
    assert row["edge_width"] == pytest.approx(outer - inner)
    assert row["edge_width_km"] == pytest.approx((outer - inner) * loop.unit_km)


def test_one_profile_stands_for_itself_and_a_list_for_them_all():
    r = np.linspace(0, 1, 60)
    table = Tabulated(r, 1 - 0.9 * r**3)
    loop = KnownLoop("power", 3, 20, 0.2)
    result = invert(loop.event(*SAUSAGE, *SIZES), [PowerLaw(3), table, "sine"])
    fixed, tabulated = result.solutions
    assert loop.distance([fixed]) < 1e-6
    assert (tabulated["steepness"], tabulated["contrast"]) == (None, pytest.approx(20, rel=1e-3))
    assert {row["profile"] for row in result.curves} == {"sine"}
    with pytest.raises(InputError, match="chosen twice"):
        invert(loop.event(), [Layer("sine", 0.2), "all"])


def test_the_bounds_of_several_profiles_span_those_of_each():
    event, names = Event(sausage_period="15 s", length="40 Mm", radius="4 Mm"), ["power", "step"]
    both, each = invert(event, names).bounds, [invert(event, name).bounds for name in names]
    lows, highs = zip(*(bounds["alfven_speed_km_s"] for bounds in each), strict=True)
    assert lows[0] < 0.9 * lows[1]
    assert both["alfven_speed_km_s"] == [min(lows), max(highs)]
    assert both["trapped_contrast"][0] == min(bounds["trapped_contrast"][0] for bounds in each)

"""Each warning of `invert`, on both sides of its threshold."""

import re

import pytest
from synthetic_loops import KINK, SAUSAGE, SIZES, KnownLoop, says

from flareseis import Event, invert

LOOP = KnownLoop("sine", 0.05, 25, 0.25)
EXACT = ("contrast", "steepness", *SIZES)


def labels(loop, *times, **others):
    """The warnings on the one loop that has these times, which the event must explain."""
    result = invert(loop.event(*times, *EXACT, **others), loop.profile)
    [row] = result.solutions
    assert len(result.warnings) == len(row["warnings"])
    return row["warnings"]


def test_the_2013_event_is_warned_only_of_its_strong_damping():
    times = zip((*SAUSAGE, *KINK), ("15 s", "90 s", "100 s", "250 s"), strict=True)
    event = Event(**dict(times), length="40 Mm", radius="4 Mm")
    result, step = invert(event), invert(event, "step")
    assert len(result.solutions) == 5
    assert not step.warnings  # it cannot damp a kink, which is no fault of the measurements
    assert says(step.notes, "a step has no resonance")
    assert [warning.code for warning in result.warnings] == ["strong-damping"]
    assert not any(row["warnings"] for row in result.curves)


def test_a_thick_edge_is_no_fault_in_a_sausage_mode():
    assert labels(LOOP._replace(steepness=1.5), "sausage_period") == []


@pytest.mark.parametrize(("width", "has_none"), [(0.4, False), (0.6, True), (0.9, False)])
def test_no_resistive_limit(width, has_none):
    loop = KnownLoop("linear", width, 20, 0.314)
    assert ("no resistive limit" in labels(loop, "kink_period")) == has_none


@pytest.mark.parametrize(
    ("speed", "expected"),
    [
        (49, ["v_Ai far below coronal values"]),
        (51, []),
        (9900, []),
        (10_100, ["v_Ai far above coronal values"]),
        (299_000, ["v_Ai far above coronal values"]),
        (300_000, ["faster than light"]),
    ],
)
def test_implausible_speeds(speed, expected):
    assert labels(LOOP._replace(alfven_speed_km_s=speed), "sausage_period") == expected


@pytest.mark.parametrize(("period", "warned"), [("0.1 s", True), ("100 s", False)])
def test_bounds_with_no_plausible_speed(period, warned):
    result = invert(Event(kink_period=period, length="100 Mm"), "step")
    assert says(result.warnings, "speed of light") == warned


@pytest.mark.parametrize(
    ("time", "factor", "cause"),
    [
        ("kink2_period", 1.49, None),
        ("kink2_period", 1.51, "misidentified"),
        ("kink2_period", 1 / 1.51, "misidentified"),
        ("kink2_period", 1 / 60, "minutes"),
        ("sausage_damping_time", 2.9, None),
        ("sausage_damping_time", 3.1, "misidentified"),
    ],
)
def test_a_check_that_misses(time, factor, cause):
    check = {time: f"{factor * LOOP.value(time)} s"}
    result = invert(LOOP.event("sausage_period", *EXACT, **check), "sine")
    assert [cause in warning for warning in result.warnings] == [True] * bool(cause)
    assert bool(result.solutions[0]["warnings"]) == bool(cause)


def test_only_the_loops_concerned_are_marked_on_a_curve():
    result = invert(Event(kink_period="256 s", kink_damping_time="3000 s", length="130 Mm"), "sine")
    marked = [bool(row["warnings"]) for row in result.curves]
    assert marked == sorted(marked)
    assert 0 < sum(marked) < len(marked)


def test_how_long_a_thin_loop_must_be():
    def result(**length):
        times = {"sausage_period": "15 s", "sausage_damping_time": "90 s"}
        return invert(Event(**times, radius="4 Mm", **length), "step")

    [warning] = result().warnings
    radii, length = map(
        float, re.search(r"([\d.]+) radii long, which is ([\d.]+) Mm", warning).groups()
    )
    assert length == pytest.approx(4 * radii, rel=0.01)
    assert "contrast comes out too high" in warning
    thin, real = result(), result(length=f"{length} Mm")
    assert not real.warnings
    assert 1.07 < thin.solutions[0]["contrast"] / real.solutions[0]["contrast"] < 1.13


@pytest.mark.parametrize(("radius", "warned"), [(19, False), (19.2, True)])
def test_a_harmonic_beyond_the_verified_wavenumbers(radius, warned):
    event = Event(sausage2_period="9 s", contrast=9, length="40 Mm", radius=f"{radius} Mm")
    assert says(invert(event, "step").warnings, "verified only up to 3") == warned

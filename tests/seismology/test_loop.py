import astropy.units as u
import numpy as np
import pytest
from synthetic_loops import KnownLoop, beta_of

from flareseis import InputError, Layer, Loop, ModeNotFoundError, PowerLaw, Step

SIZE = {"alfven_speed": "653 km/s", "length": "40 Mm", "radius": "4 Mm"}


@pytest.mark.parametrize("temperature", [0, 1, 10])
@pytest.mark.parametrize("mode", ["sausage", "kink", "sausage2", "kink3"])
def test_times_are_the_solvers_in_seconds(mode, temperature):
    known = KnownLoop("sine", 0.4, 12, 0.2, 600, temperature_MK=temperature)
    heat = {"temperature": temperature * 1e6 * u.K} if temperature else {}
    loop = Loop(known.member, 12, 0.6 * u.Mm / u.s, 5e7 * u.m, known.size.radius_km * u.km, **heat)
    found = getattr(loop, mode.rstrip("23"))(harmonic=int(mode[-1]) if mode[-1].isdigit() else 1)
    times = found.period.to_value("s"), found.damping_time.to_value("s")
    assert times == pytest.approx(known.times(mode))
    assert loop.beta == pytest.approx(beta_of(temperature, 600))


def test_a_thin_step_is_the_textbook_loop():
    loop = Loop(Step(), 3, "1 Mm/s", "100 Mm", "0.01 Mm")
    assert loop.kink().period.to_value("s") == pytest.approx(200 / np.sqrt(2 / (1 + 1 / 3)))
    assert np.isinf(loop.kink().damping_time)
    tesla = 1e6 * np.sqrt(4e-7 * np.pi * 1e15 * 1.6726e-27 * 7 / 6)
    assert loop.field("1e9 cm-3").to_value("T") == pytest.approx(tesla, rel=1e-4)


def test_everything_broadcasts():
    speeds, heat = [[[500]], [[900]]] * u.km / u.s, [3, 6, 9] * u.MK
    loops = Loop(PowerLaw([[5], [20]]), [10, 20, 30], speeds, "40 Mm", "4 Mm", heat).kink()
    one = Loop(PowerLaw(20), 30, "500 km/s", "40 Mm", "4 Mm", "9 MK").kink()
    assert loops.period.shape == loops.kR.shape == (2, 2, 3)
    assert loops.damping_time[0, 1, 2].value == pytest.approx(one.damping_time.value)


def test_the_observed_radius_is_the_outer_edge():
    loop = Loop(Layer("linear", 0.5), 10, **SIZE)
    assert loop.kink().kR == pytest.approx(np.pi * 3.2 / 40)
    assert loop.edge_width.to_value("Mm") == pytest.approx(0.8 * 0.5 * 3.2)


def test_a_mode_that_is_not_found_raises_or_is_nan():
    loop = Loop(Layer("inverse-parabolic", [0.3, 1.5]), 10, **SIZE)
    with pytest.raises(ModeNotFoundError):
        loop.kink()
    assert np.isnan(loop.kink(on_failure="nan").period).tolist() == [False, True]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"length": 40}, "length needs a unit"),
        ({"alfven_speed": "3 km"}, "alfven_speed needs a unit such as km/s"),
        ({"radius": "-1 Mm"}, "above 0"),
        ({"radius": "50 Mm"}, "below the length"),
        ({"contrast": 0.5}, "contrast must be above 1"),
        ({"profile": "power"}, "profile must be"),
        ({"contrast": [2, 3], "length": [9, 8, 7] * u.Mm}, "do not broadcast"),
        ({"external_temperature": "2 MK"}, "own temperature too"),
        ({"temperature": "1 MK", "external_temperature": "2 MK"}, "above the loop's own"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        Loop(**{"profile": Step(), "contrast": 10, **SIZE} | change)


@pytest.mark.parametrize("harmonic", [0, 1.5, True])
def test_a_harmonic_is_a_whole_number(harmonic):
    with pytest.raises(InputError, match="whole number"):
        Loop(Step(), 10, **SIZE).kink(harmonic)

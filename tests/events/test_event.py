import dataclasses
import pickle
import subprocess
import sys

import astropy.units as u
import pytest

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.measurement import Measurement


@pytest.mark.parametrize(
    ("key", "given", "value", "error"),
    [
        ("sausage_period", "15s", 15, None),
        ("sausage_period", "15 +- 1.5 s", 15, 1.5),
        ("sausage_period", "15 s +/- 500 ms", 15, 0.5),
        ("sausage_period", "(15 ± 1.5) sec", 15, 1.5),
        ("sausage_period", r"$15 \pm 1.5$ s", 15, 1.5),
        ("sausage_period", "15 s ± 10%", 15, 1.5),
        ("sausage_period", "15 +- 0 s", 15, None),
        ("sausage_period", "~4,3 SECS", 4.3, None),
        ("sausage_period", "4.125 s", 4.125, None),
        ("kink_period", "2.5 mins", 150, None),
        ("kink_period", (2 * u.min, 6 * u.s), 120, 6),
        ("kink_period", Measurement(100, 5), 100, 5),
        ("length", "40Mm", 40_000, None),
        ("length", "40 MM", 40_000, None),
        ("length", "40 000 KM", 40_000, None),
        ("length", "4D9 cm", 40_000, None),
        ("length", "4 x 10^4 km", 40_000, None),
        ("length", "0.1 Rsun", 69_570, None),
        ("radius", 4.1 * u.Mm, 4100, None),
        ("electron_density", "1e11 cm-3", 1e11, None),
        ("electron_density", "1e11/cm3", 1e11, None),
        ("electron_density", "10^{17} m^{-3}", 1e11, None),
        ("electron_density", "(1,0 ± 0,2)×10¹¹ cm⁻³", 1e11, 2e10),
        ("electron_density", 1e17 / u.m**3, 1e11, None),
    ],
)
def test_accepted_forms(key, given, value, error):
    assert getattr(Event(**{key: given}), key) == (value, error)


@pytest.mark.parametrize(
    ("key", "given", "cause"),
    [
        ("sausage_period", 15, "write it like '15 s'"),
        ("sausage_period", (15, 1.5), "write it like '15 s'"),
        ("sausage_period", "15", "no unit"),
        ("sausage_period", "15 1.5 s", "not a number"),
        ("sausage_period", "15 s 2", "more than one number"),
        ("sausage_period", "1.2.3 s", "not a number"),
        ("sausage_period", "−15 s", "positive"),
        ("sausage_period", "0 s", "positive"),
        ("sausage_period", "1e999 s", "finite"),
        ("sausage_period", "15 +- -1 s", "error must be positive"),
        ("sausage_period", Measurement(15, float("nan")), "error must be positive"),
        ("sausage_period", Measurement("15"), "not a plain number"),
        ("sausage_period", Measurement(15 * u.min), "not a plain number"),
        ("sausage_period", [1, 2] * u.s, "not an array"),
        ("sausage_period", 15 * u.km, "cannot be converted"),
        ("kink_period", "4 m", "write min"),
        ("length", "40 mm", "Mm is megametres"),
        ("length", "40000 Mm", "plausible range"),
        ("length", "40,000 km", "could mean 40 or 40000"),
        ("length", "55 arcsec", "convert angles"),
        ("electron_density", "1e11 m-3", "plausible range"),
    ],
)
def test_refusals_name_the_quantity_and_cause(key, given, cause):
    with pytest.raises(InputError, match=f"^{key}: .*{cause}"):
        Event(**{key: given})


def test_radius_must_be_below_length():
    with pytest.raises(InputError, match="must be below length"):
        Event(length="4 Mm", radius="4000 km")


def test_event_is_an_immutable_value():
    event = Event("a", sausage_period="15 +- 1 s")
    assert {pickle.loads(pickle.dumps(event))} == {event}
    assert dataclasses.replace(event, length="40 Mm").length == (40_000, None)
    with pytest.raises(AttributeError):
        event.length = Measurement(1)


def test_record_carries_units_and_reads_back():
    event = Event("a", length="40 +- 2 Mm", electron_density="1e11 cm-3")
    record = {"name": "a", "length_km": 4e4, "length_err_km": 2e3, "electron_density_cm3": 1e11}
    assert event.to_record() == record
    assert Event.from_record(record) == event


@pytest.mark.parametrize("key", ["length_Mm", "length_err_km"])
def test_record_with_an_unusable_key_is_refused(key):
    with pytest.raises(InputError, match=key):
        Event.from_record({key: 40})


def test_canonical_units_load_no_heavy_package():
    script = """
import sys
import flareseis.events.read
from flareseis.events.event import Event
Event(sausage_period="15 s", length="40000 km", electron_density="1e11 cm^-3")
print([name for name in ("astropy", "pandas", "openpyxl") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"

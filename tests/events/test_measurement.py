import copy
import inspect
import math
import pickle
import random

import astropy.units as u
import numpy as np
import pandas as pd
import pytest

from flareseis import Event, InputError
from flareseis.events.measurement import Form
from flareseis.events.measurement import Measurement as M
from flareseis.quantities import MEASURABLE

PERIOD, DAMPING, DENSITY = "kink_period", "kink_damping_time", "electron_density"
FORMS = [
    (PERIOD, "26 ± 0 s", M(26, 0)),
    (PERIOD, r"$\sim$26~s", M(26)),
    *(
        (PERIOD, text, M.asymmetric(10, 2, 1))
        for text in (
            "10 +2 -1 s",
            "10+2-1s",
            "10 +2/-1 s",
            "10 (+2, -1) s",
            "10 −1 +2 s",
            "10 s +20% -10%",
            r"$10^{+2}_{-1}$ s",
            r"$10_{-1}^{+2}\,\mathrm{s}$",
        )
    ),
    (PERIOD, "1e+1 +2 -1 min", M.asymmetric(600, 120, 60)),
    *(
        (PERIOD, text, M.between(14, 17))
        for text in ("14-17 s", "14–17s", "14--17 s", "14 to 17 s", "14 s - 17 s", "(14-17) s")
    ),
    (PERIOD, "1e-3-2e-3 s", M.between(0.001, 0.002)),
    (PERIOD, "500-2×10^3 s", M.between(500, 2000)),
    (PERIOD, "4000 ± 2×10^2 s", M(4000, 200)),
    *((DAMPING, f"{sign}25 min", M.at_least(1500)) for sign in (">", "≥ ", ">=", r"$\gtrsim$")),
    *((DAMPING, f"{sign}25 min", M.at_most(1500)) for sign in ("<", "≲", "<~", r"$\le$ ")),
    *((DAMPING, x, M.undamped()) for x in ("undamped", "Inf", r"$\infty$", math.inf, np.inf * u.s)),
    (DENSITY, "1e9 cm-3", M(1e9)),
    (DENSITY, "1-2×10^9 cm-3", M.between(1e9, 2e9)),
    (DENSITY, "1e9 cm-3 - 2e9 cm-3", M.between(1e9, 2e9)),
    (DENSITY, "1.5 ± 0.2 × 10^9 cm-3", M(1.5e9, 2e8)),
    (DENSITY, r"$1.5^{+0.3}_{-0.2}\times10^{9}$ cm$^{-3}$", M.asymmetric(1.5e9, 3e8, 2e8)),
    (DENSITY, r"$(1.5^{+0.3}_{-0.2})\times10^{9}$ cm-3", M.asymmetric(1.5e9, 3e8, 2e8)),
    *(
        (DENSITY, given, M.with_dex(1e10, 0.2))
        for given in (
            "log 10 ± 0.2 cm-3",
            "log10(10 ± 0.2) cm-3",
            "log n_e = 16 +- 0.2 m-3",
            "10^(10 ± 0.2) cm-3",
            r"$10^{10\pm0.2}$ cm-3",
            "1e10 cm-3 ± 0.2 dex",
            (10 * u.dex(u.cm**-3), 0.2 * u.dex),
        )
    ),
    (DENSITY, "log 9 +0.3 -0.1 cm-3", M.with_dex(1e9, 0.3, 0.1)),
    (DENSITY, "10^9.0 cm-3", M(1e9)),
    (DENSITY, "> log 9 cm-3", M.at_least(1e9)),
    ("temperature", "1e7 ± 2e6 K", M(10, 2)),
    ("temperature", 10 * u.MK, M(10)),
    ("temperature", "log T = 7.0 ± 0.1", M.with_dex(10, 0.1)),
    ("external_temperature", "log 6", M(1)),
    ("sausage3_damping_time", "undamped", M.undamped()),
    ("contrast", 3, M(3)),
    ("contrast", (3, 0.5), M(3, 0.5)),
    ("contrast", "3 ± 10%", M(3, 0.3)),
    ("contrast", "2-10", M.between(2, 10)),
    ("steepness", "0.4 +- 0.1", M(0.4, 0.1)),
]


@pytest.mark.parametrize(("key", "given", "expected"), FORMS)
def test_forms_are_read_and_printed_so_that_they_read_back(key, given, expected):
    event = Event(**{key: given})
    assert getattr(event, key) == expected
    assert Event(**{key: str(getattr(event, key))}) == event
    assert {pickle.loads(pickle.dumps(event)), copy.deepcopy(event)} == {event}


@pytest.mark.parametrize(
    ("key", "given", "cause"),
    [
        (PERIOD, "17-14 s", "must rise"),
        (PERIOD, "15 ± 1 ± 2 s", "not a number"),
        (PERIOD, "15 +1 +2 s", "not a number"),
        (PERIOD, "15 +1 s", "not a number"),
        (PERIOD, "10~210 s", "not a number"),
        (PERIOD, "15 (2) s", "not a number"),
        (PERIOD, "14-17 ± 1 s", "not a number"),
        (PERIOD, "15₂ s", "more than one number"),
        (PERIOD, "15ᵐ", "not a number"),
        (PERIOD, "15① s", "not a number"),
        (PERIOD, r"$15^{2}$ s", "not a number"),
        (PERIOD, ">15 ± 1 s", "single number"),
        (PERIOD, "undamped", "only a damping time"),
        (PERIOD, "log 2 s", "logarithm"),
        (PERIOD, "15 s ± 0.1 dex", "dex"),
        (PERIOD, "15 dex(s)", "not a number"),
        (DAMPING, "1e999 s", "finite"),
        (DAMPING, "-inf", "not a number"),
        (DENSITY, "log 9.5", "no unit"),
        (DENSITY, "log 999 cm-3", "finite"),
        (DENSITY, "log 9 ± 999 cm-3", "finite"),
        (DENSITY, "log 9 cm-3 ± 5%", "in dex"),
        ("length", "> 40 mm", "plausible range"),
        ("temperature", "10 K", "plausible range"),
        ("temperature", "7", "no unit"),
        ("kink2_period", "inf", "only a damping time"),
        ("contrast", 1, "above 1"),
        ("contrast", "3 s", "not a unit"),
        ("contrast", True, "not a plain number"),
    ],
)
def test_refusals(key, given, cause):
    with pytest.raises(InputError, match=f"^{key}: .*({cause})"):
        Event(**{key: given})


@pytest.mark.parametrize("limit", [M.at_least(90), M.at_most(90), M.undamped()])
@pytest.mark.parametrize(
    "use", [lambda x: x.value, lambda x: x[0], tuple, np.array, lambda x: [*x]]
)
def test_a_limit_never_passes_for_a_value(limit, use):
    assert not limit.has_value
    assert limit != (90, None)
    assert "kink_damping_time_s" not in Event(kink_damping_time=limit).to_record()
    with pytest.raises(InputError, match="not a measured value"):
        use(limit)


def test_it_is_still_a_pair():
    value, error = length = Event(length="40 +- 2 Mm").length
    assert (value, error) == (length.value, length.error) == length == (40_000, 2000)
    assert {length: "found"}[40_000, 2000] == "found"
    assert length._replace(error=5).plus == 5


def test_an_error_of_zero_is_told_from_none():
    exact, bare = Event(kink_period="26 ± 0 s"), Event(kink_period="26 s")
    assert exact.kink_period == bare.kink_period[:] == (26, None)
    assert (exact.kink_period.form, bare.kink_period.form) == (Form.EXACT, Form.VALUE)
    assert exact != bare


def test_summaries_of_the_richer_forms():
    assert M.asymmetric(10, 2, 1) == (10, 1.5)
    assert M.between(14, 17) == pytest.approx((15.5, np.linspace(14, 17, 10_001).std()), rel=1e-3)
    tenfold = M.with_dex(1e9, 1)
    assert (tenfold.plus, tenfold.minus, tenfold.dex) == (
        pytest.approx(9e9),
        pytest.approx(9e8),
        (1, 1),
    )


@pytest.mark.parametrize(
    "absent", [math.nan, np.float32("nan"), np.nan * u.s, np.ma.masked, pd.NA, (math.nan, None)]
)
def test_nan_is_missing(absent):
    assert Event(kink_period=absent, length_Mm=absent, length_err_Mm=absent) == Event()
    assert Event(kink_period=(3 * u.s, np.nan * u.s)) == Event(kink_period="3 s")


def test_event_takes_column_titles():
    event = Event(kink_period_min=4.5, kink_period_err_s=6, diameter="8 Mm", n_e="1e9 cm-3")
    assert event == Event(kink_period="270 ± 6 s", radius="4 Mm", electron_density="1e9 cm-3")
    with pytest.raises(InputError, match="same quantity"):
        Event(length="40 Mm", length_km=40_000)
    with pytest.raises(TypeError, match="period_s"):
        Event(period_s=3)


def test_each_timing_knows_what_it_is():
    event = Event(kink3_damping_time="9 s", length="9 Mm", sausage2_period="5 s", kink_period="9 s")
    timings = map(MEASURABLE.get, event.timings)
    assert [(*x.timing.mode, x.is_period, x.is_damping_time) for x in timings] == [
        ("kink", 1, True, False),
        ("sausage", 2, True, False),
        ("kink", 3, False, True),
    ]


@pytest.mark.parametrize("key", MEASURABLE)
def test_every_quantity_is_an_argument_and_a_field(key):
    assert key in inspect.signature(Event).parameters
    assert Event(**{key: MEASURABLE[key].example}) != Event()


def test_angular_sizes():
    # An arcsecond at 1 au is 149,597,870.7 km x pi / 648,000.
    for length in ("100 arcsec", '100"', "100″", 100 * u.arcsec):
        assert Event(length=length, distance="1 AU").length.value == pytest.approx(72_527.094)
    assert Event(length="100 ± 2 px", scale="0.4 Mm/pixel").length == (40_000, 800)
    for options, cause in [
        ({"scale": "725"}, "the scale must be"),
        ({"scale": "435 km/pix"}, "give the scale"),
        ({"distance": "-1 AU"}, "the distance must be"),
        ({"scale": "725 km/arcsec", "distance": "1 AU"}, "not both"),
    ]:
        with pytest.raises(InputError, match=cause):
            Event(length="100 arcsec", **options)


def test_any_text_gives_a_measurement_or_an_input_error():
    rng = random.Random(3)
    pieces = [*"0123456789.,+-±<>()^_{}$%e× ", "10", "log", " s", " cm-3", "inf", r"\pm", "dex"]
    read = 0
    for _ in range(3000):
        key, unit = rng.choice([(DAMPING, " s"), (DENSITY, "e9 cm-3"), ("contrast", "")])
        try:
            event = Event(**{key: "".join(rng.choices(pieces, k=rng.randint(1, 6))) + unit})
        except InputError:
            continue
        read += 1
        assert Event.from_record(event.to_record()) == event
    assert read > 100

"""Every form of measurement against direct quadrature, with closed forms where they exist."""

import numpy as np
import pytest
from scipy import stats
from synthetic_loops import SAUSAGE, SIZES, KnownLoop, says

from flareseis import Event, Formula, InputError, Step, infer, sausage_frequency

SPEED = "alfven_speed_km_s"
LEVELS = [0.16, 0.5, 0.84]


def split_normal(x, centre, plus, minus):
    width = np.where(x > centre, plus, minus)
    return np.exp(-(((x - centre) / width) ** 2) / 2) * 2 / (np.sqrt(2 * np.pi) * (plus + minus))


def log_grid(low, high, count):
    return low * (high / low) ** ((np.arange(count) + 0.5) / count)


def quantiles(values, weights):
    values, weights = (array.ravel() for array in np.broadcast_arrays(values, weights))
    distinct, places = np.unique(values, return_inverse=True)
    weights = np.bincount(places, weights)
    return np.interp(LEVELS, (weights.cumsum() - weights / 2) / weights.sum(), distinct)


def step(event, **options):
    result = infer(event, "step", **options)
    return result.models[0]


PERIODS = {
    "240 +60 -15 s": lambda t: split_normal(t, 240, 60, 15),
    "200-300 s": lambda t: ((t > 200) & (t < 300)) / 100,
    "> 200 s": lambda t: t > 200,
    "< 200 s": lambda t: t < 200,
}


@pytest.mark.parametrize("period", PERIODS)
def test_a_period_in_a_thin_step(period):
    """P = (2L / v_Ai) sqrt((1 + 1 / contrast) / 2)."""
    contrast, speed = log_grid(2, 500, 200)[:, None], log_grid(100, 5000, 4000)
    density = PERIODS[period](2e5 / speed * np.sqrt((1 + 1 / contrast) / 2))
    model = step(Event(kink_period=period, length="100 Mm"))
    assert model.log_evidence == pytest.approx(np.log(density.mean()), abs=0.005)
    assert model.estimates[SPEED][:3] == pytest.approx(quantiles(speed, density), rel=0.005)


DAMPING_TIMES = {
    "90 +40 -10 s": lambda t: split_normal(t, 90, 40, 10),
    "60-120 s": lambda t: ((t > 60) & (t < 120)) / 60,
    "> 90 s": lambda t: t > 90,
    "< 40 s": lambda t: t < 40,
    "undamped": np.isinf,
}


@pytest.mark.parametrize("damping_time", DAMPING_TIMES)
def test_a_sausage_damping_time_in_a_fat_step(damping_time):
    contrast, speed = log_grid(2, 500, 2000)[:, None], log_grid(100, 5000, 1000)
    omega = sausage_frequency(Step(), contrast, np.pi / 10) * speed / 4000
    with np.errstate(divide="ignore"):
        density = DAMPING_TIMES[damping_time](1 / np.abs(omega.imag))
    density = density * stats.norm.pdf(2 * np.pi / omega.real, 15, 1.5)
    sizes = {"length": "40 Mm", "radius": "4 Mm"}
    model = step(Event(sausage_period="15 +- 1.5 s", sausage_damping_time=damping_time, **sizes))
    assert model.log_evidence == pytest.approx(np.log(density.mean()), abs=0.01)
    for name, grid in (("contrast", contrast), (SPEED, speed)):
        assert model.estimates[name][:3] == pytest.approx(quantiles(grid, density), rel=0.01)


@pytest.mark.parametrize(
    ("given", "contrasts", "lengths"),
    [
        ({"contrast": "3 +- 1.5"}, lambda c: stats.norm.pdf(c, 3, 1.5), None),
        ({"contrast": "3 +2 -0.5"}, lambda c: split_normal(c, 3, 2, 0.5), None),
        ({"contrast": "2-6"}, lambda c: (c > 2) & (c < 6), None),
        ({"contrast": "< 9"}, lambda c: ((c > 2) & (c < 9)) / c, None),
        ({"length": "100 +40 -10 Mm"}, None, lambda L: split_normal(L, 100, 40, 10)),
        ({"length": "70-130 Mm"}, None, lambda L: (L > 70) & (L < 130)),
        (
            {"length": "70-130 Mm", "radius": "0.1 +0.02 -0.01 Mm"},
            None,
            lambda L: (L > 70) & (L < 130),
        ),
    ],
)
def test_a_measured_contrast_or_length_is_the_prior(given, contrasts, lengths):
    contrast = np.linspace(1.004, 13, 1500)[:, None] if contrasts else np.array([[3]])
    length = np.linspace(40.1, 280, 1500)[:, None] if lengths else np.array([[100]])
    prior = contrasts(contrast) if contrasts else lengths(length)
    speed = log_grid(100, 5000, 2000)
    density = prior * stats.norm.pdf(2e3 * length / speed * np.sqrt((1 + 1 / contrast) / 2), 240, 6)
    model = step(Event(**{"kink_period": "240 +- 6 s", "contrast": 3, "length": "100 Mm"} | given))
    assert model.log_evidence == pytest.approx(np.log(density.mean() / prior.mean()), abs=0.01)
    assert model.estimates[SPEED][:3] == pytest.approx(quantiles(speed, density), rel=0.006)


def test_a_density_in_dex_is_log_normal():
    known = {"kink_period": "240 +- 0.01 s", "length": "26 Mm", "contrast": 3}
    low, median, high, _ = step(Event(**known, electron_density="log 9 +- 0.3 cm-3")).estimates[
        "field_gauss"
    ]
    exact = step(Event(**known, electron_density="1e9 cm-3")).estimates["field_gauss"].median
    spread = 10 ** (0.15 * stats.norm.ppf(0.84))
    assert (low * spread, median, high / spread) == pytest.approx(3 * (exact,), rel=0.003)


def test_a_limit_on_the_radius_cuts_the_prior_of_the_ratio():
    result = infer(Event(kink_period="240 +- 6 s", length="26 Mm", radius="< 2 Mm"), "step")
    assert 1900 < result.samples()["radius_km"].max() <= 2000


def test_a_fixed_steepness_and_a_formula():
    loop = KnownLoop("power", 6, 20, 0.3)
    options = {"relative_error": 0.002, "tolerance": 0.02}
    fixed = infer(loop.event(*SAUSAGE, *SIZES, "steepness"), "power", **options).models[0]
    assert fixed.estimates["contrast"].median == pytest.approx(20, rel=0.001)
    assert fixed.estimates["steepness"][:3] == (6, 6, 6)
    profiles = ["power", Formula("x^p", steepness_range=(1, 100))]
    both = infer(loop.event(), profiles, relative_error=0.1, tolerance=0.02)
    assert [model.probability for model in both.models] == pytest.approx([0.5, 0.5], abs=0.01)
    assert both.priors["steepness"][:2] == (1, 100)
    assert says(both.notes, "widths of their priors")


def test_every_harmonic_is_used():
    """With a thin step's period known to 1 % twice, v_Ai is known to 1 % over the root of 2."""
    times = {"kink_period": "240 +- 2.4 s", "kink2_period": "120 +- 1.2 s"}
    low, median, high, _ = step(
        Event(**times, length="90 Mm", radius="0.1 Mm", contrast=3)
    ).estimates[SPEED]
    assert (high - low) / (2 * median) == pytest.approx(
        0.01 * stats.norm.ppf(0.84) / 2**0.5, rel=0.01
    )


def test_an_error_of_zero_is_named():
    with pytest.raises(InputError, match="the error of kink_period is zero"):
        infer(Event(kink_period="26 +- 0 s"))

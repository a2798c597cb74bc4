"""Posteriors and evidence against calculations that share only the mode solvers with `infer`."""

import numpy as np
import pytest
from scipy.stats import norm, qmc

from flareseis import Event, Layer, infer, invert, kink_frequency, sausage_frequency
from flareseis.events.measurement import Measurement

SPEED = "alfven_speed_km_s"
SIZE = {"length": Measurement(40_000), "radius": Measurement(4_000)}
LOOSE_SIZE = {"length": Measurement(40_000, 16_000), "radius": Measurement(4_000, 2_000)}
SAUSAGE = {"sausage_period": Measurement(15, 5), "sausage_damping_time": Measurement(40, 20)}
KINK = {"kink_period": Measurement(100, 50), "kink_damping_time": Measurement(250, 100)}


def log_uniform(low, high, fraction):
    return low * (high / low) ** fraction


def times(width, contrast, kR, names):
    """In units of R / v_Ai, for a sine layer."""
    found = {}
    for mode in {name.partition("_")[0] for name in names}:
        solver = sausage_frequency if mode == "sausage" else kink_frequency
        omega = solver(Layer("sine", width), contrast, kR)
        found[f"{mode}_period"] = 2 * np.pi / omega.real
        found[f"{mode}_damping_time"] = 1 / (abs(omega.imag) + 1e-30)
    return found


def brute_force(timings, length, radius, scale):
    """Even points over the prior of the loop, times a midpoint rule in the scale parameter.

    `length` and `radius` map two uniform numbers to km. `scale` is (name, low, high, shape).
    """
    u = qmc.Sobol(4, rng=1).random(4096).T
    L, outer = length(u[2], u[3]), radius(u[2], u[3])
    allowed = (outer > 0) & (outer < L)
    width, contrast = log_uniform(0.02, 0.7, u[0, allowed]), log_uniform(2, 500, u[1, allowed])
    L, R = L[allowed, None], (outer[allowed] / (1 + width / 2))[:, None]
    name, low, high, shape = scale
    fraction = (np.arange(300) + 0.5) / 300
    grid = low + (high - low) * fraction if shape == "uniform" else log_uniform(low, high, fraction)
    unit = {SPEED: R / grid, "longitudinal_alfven_time_s": grid * R / L}.get(name, grid)
    predicted = times(width, contrast, np.pi * (R / L)[:, 0], timings)
    density = np.prod([norm.pdf(predicted[k][:, None] * unit, *x) for k, x in timings.items()], 0)

    def quantiles(values, weights):
        order = np.argsort(values)
        below = (weights[order].cumsum() - weights[order] / 2) / weights.sum()
        return np.interp([0.16, 0.5, 0.84], below, values[order])

    return np.log(density.mean()), {
        "steepness": quantiles(width, density.sum(1)),
        "contrast": quantiles(contrast, density.sum(1)),
        name: quantiles(grid, density.sum(0)),
    }


def exact(value):
    return lambda u, _: np.full_like(u, value)


def gaussian_length(u, _):
    return norm.ppf(u, *LOOSE_SIZE["length"])


def gaussian_radius(_, u):
    return norm.ppf(u, *LOOSE_SIZE["radius"])


DEFAULT_SPEED = (SPEED, 100, 5000, "log-uniform")
CASES = {
    "exact size": (SAUSAGE | KINK, SIZE, exact(4e4), exact(4e3), DEFAULT_SPEED),
    "loose size, speed at an edge": (
        KINK,
        LOOSE_SIZE,
        gaussian_length,
        gaussian_radius,
        (SPEED, 700, 2000, "uniform"),
    ),
    "thin loop": (
        SAUSAGE,
        {},
        exact(1e9),
        exact(1),
        ("transverse_alfven_time_s", 0.1, 100, "log-uniform"),
    ),
    "thin loop, loose radius": (
        SAUSAGE,
        {"radius": LOOSE_SIZE["radius"]},
        exact(1e12),
        gaussian_radius,
        DEFAULT_SPEED,
    ),
    "thin tube": (
        KINK,
        {},
        exact(1e3),
        exact(1),
        ("longitudinal_alfven_time_s", 1, 1000, "log-uniform"),
    ),
    "free radius": (
        {"sausage_period": SAUSAGE["sausage_period"], **KINK},
        {"length": SIZE["length"]},
        exact(4e4),
        lambda _, u: 4e4 / log_uniform(3, 300, u),
        DEFAULT_SPEED,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_against_brute_force(case):
    timings, size, length, radius, scale = CASES[case]
    log_evidence, quantiles = brute_force(timings, length, radius, scale)
    event, priors = Event(**timings, **size), {scale[0]: scale[1:]}
    (model,) = infer(event, "sine", priors=priors, tolerance=0.01).models
    assert model.log_evidence == pytest.approx(log_evidence, abs=0.015)
    for name, expected in quantiles.items():  # 4096 even points are good to a few per cent
        assert model.estimates[name][:3] == pytest.approx(expected, rel=0.035)


def test_the_kink_only_event_to_one_per_cent():
    """This settles the one quantile on which dynesty's noise exceeds the margin."""
    timings = {"kink_period": Measurement(256, 25.6), "kink_damping_time": Measurement(870, 162)}
    length, radius = Measurement(130_000, 6_000), Measurement(1_000, 180)
    sizes = (lambda u, _: norm.ppf(u, *length)), (lambda _, u: norm.ppf(u, *radius))
    log_evidence, quantiles = brute_force(timings, *sizes, DEFAULT_SPEED)
    (model,) = infer(Event(**timings, length=length, radius=radius), "sine").models
    assert model.log_evidence == pytest.approx(log_evidence, abs=0.005)
    for name, expected in quantiles.items():
        assert model.estimates[name][:3] == pytest.approx(expected, rel=0.01)


def test_a_thin_ridge_beside_the_cutoff_has_the_evidence_of_its_curve():
    """For small errors, Z = <|d ln(tau/P) / d ln contrast|^-1> / (P tau) over the log ranges."""
    width = log_uniform(0.02, 0.7, (np.arange(40) + 0.5) / 40)

    def quality(log_contrast):
        found = times(width, np.exp(log_contrast), 0.1 * np.pi / (1 + width / 2), SAUSAGE)
        return found["sausage_damping_time"] / found["sausage_period"]

    low, high = np.log(2), np.log(500)
    for _ in range(24):
        middle = (low + high) / 2 + 0 * width
        above = quality(middle) > 60
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    slope = np.log(quality(low + 1e-4) / quality(low - 1e-4)) / 2e-4
    expected = np.log(np.mean(1 / slope) / (15 * 900 * np.log(250) * np.log(50)))

    event = Event(sausage_period="15 s", sausage_damping_time="900 s", **SIZE)
    (model,) = infer(event, "sine", relative_error=0.005).models
    assert model.log_evidence == pytest.approx(expected, abs=0.005)


def test_precise_times_find_the_size_that_they_imply():
    """The ridge is a thin curve in three dimensions, whose evidence barely feels its width."""
    event = Event(
        sausage_period="15 s",
        sausage_damping_time="90 s",
        kink_period="100 s",
        kink_damping_time="250 s",
        length="40 +- 4 Mm",
        radius="4 +- 0.8 Mm",
    )
    tight, wider = (
        infer(event, "sine", relative_error=error, tolerance=0.01).models[0]
        for error in (0.005, 0.02)
    )
    assert tight.chi_square < 0.5
    assert tight.log_evidence == pytest.approx(wider.log_evidence, abs=0.04)


def test_the_posterior_closes_on_the_true_loop_and_the_two_step_solution():
    truth = {"steepness": 0.3, "contrast": 25.0, SPEED: 700.0}
    R = 4_000 / 1.15
    predicted = times(0.3, 25.0, np.pi * R / 40_000, SAUSAGE | KINK)
    event = Event(**{key: Measurement(float(x * R / 700)) for key, x in predicted.items()}, **SIZE)
    (solution,) = invert(event, "sine").solutions
    for error in (0.05, 0.005, 0.0005):
        (model,) = infer(event, "sine", relative_error=error).models
        for name, value in truth.items():
            low, median, high, _ = model.estimates[name]
            assert low < value < high < low * (1 + 4 * error)
            assert median == pytest.approx(solution[name], rel=error / 5)


def test_numerical_errors_match_the_scatter_between_seeds():
    event = Event(**SAUSAGE, **SIZE)
    models = [infer(event, "sine", seed=seed, tolerance=0.5).models[0] for seed in range(16)]
    values = [[x.log_evidence, *x.estimates["contrast"][:3]] for x in models]
    errors = [[x.posterior.log_evidence_error, *x.estimates["contrast"][3]] for x in models]
    ratios = np.std(values, axis=0, ddof=1) / np.sqrt(np.mean(np.square(errors), axis=0))
    assert ((ratios > 0.5) & (ratios < 1.6)).all()

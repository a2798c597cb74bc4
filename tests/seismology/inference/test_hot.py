"""Hot posteriors against quadrature that solves every loop at its own beta."""

import numpy as np
import pytest
from scipy import stats
from synthetic_loops import KINK, SAUSAGE, SIZES, KnownLoop, beta_of, says

from flareseis import Event, Step, infer, kink_frequency, sausage_frequency
from flareseis.seismology.inference import sampler

SPEED = "alfven_speed_km_s"
TIMES = {"sausage_period": (15, 1.5), "sausage_damping_time": (90, 9), "kink_period": (105, 6)}
EVENT = {name: f"{value} +- {error} s" for name, (value, error) in TIMES.items()}
EVENT |= {"length": "40 Mm", "radius": "4 Mm"}


def quadrature(temperatures):
    """For a step, over the part of the default priors that holds the posterior."""
    contrast, speed = np.geomspace(14, 44, 31), np.geomspace(100, 1000, 61)
    c, v, T = np.meshgrid(contrast, speed, temperatures, indexing="ij")
    heat = {"beta": beta_of(T, v), "temperature_ratio": T / 2}
    sausage, kink = (
        solver(Step(), c, np.pi / 10, **heat) * v / 4000
        for solver in (sausage_frequency, kink_frequency)
    )
    predicted = 2 * np.pi / sausage.real, 1 / (1e-30 - sausage.imag), 2 * np.pi / kink.real
    pairs = zip(predicted, TIMES.values(), strict=True)
    density = np.prod([stats.norm.pdf(time, *x) for time, x in pairs], axis=0).mean(axis=2)
    cell = np.log(contrast[1] / contrast[0]) * np.log(speed[1] / speed[0])
    weights = density.sum(axis=0)
    below = (weights.cumsum() - weights / 2) / weights.sum()
    speeds = np.exp(np.interp([0.16, 0.5, 0.84], below, np.log(speed)))
    return np.log(density.sum() * cell / np.log(250) / np.log(50)), speeds


@pytest.mark.parametrize("interpolate", [True, False])
@pytest.mark.parametrize("error", [0, 1])
def test_against_quadrature(error, interpolate, monkeypatch):
    monkeypatch.setattr(sampler, "_interpolation_holds", lambda *_: interpolate)
    nodes = stats.norm.ppf((np.arange(9) + 0.5) / 9) if error else np.zeros(1)
    log_evidence, speeds = quadrature(8 + error * nodes / (nodes.std() or 1))
    (model,) = infer(Event(**EVENT, temperature=f"8 +- {error} MK"), "step", tolerance=0.005).models
    assert model.log_evidence == pytest.approx(log_evidence, abs=0.02)
    assert model.estimates[SPEED][:3] == pytest.approx(speeds, rel=0.01)
    assert model.estimates["beta"].median == pytest.approx(beta_of(8, speeds[1]), rel=0.03)


@pytest.mark.parametrize(("damping_time", "holds"), [("90 +- 9 s", True), ("6000 +- 600 s", False)])
def test_interpolation_in_beta_is_dropped_next_to_the_cutoff(damping_time, holds, monkeypatch):
    verdicts, check = [], sampler._interpolation_holds
    monkeypatch.setattr(
        sampler, "_interpolation_holds", lambda *given: verdicts.append(check(*given)) or True
    )
    event = Event(**EVENT | {"sausage_damping_time": damping_time}, temperature="8 MK")
    infer(event, "step", tolerance=0.5, priors={"contrast": (2, 400), SPEED: (100, 4000)})
    assert verdicts[0] == holds


def test_a_fitted_temperature_closes_on_the_truth_and_is_loose():
    loop = KnownLoop("sine", 0.2, 25, 0.3, 480, temperature_MK=9)
    result = infer(
        loop.event(*SAUSAGE, *KINK, *SIZES, "steepness"),
        "sine",
        relative_error=0.01,
        tolerance=0.05,
        fit_temperature=True,
    )
    low, _, high, _ = result.averaged["temperature_MK"]
    assert low < 9 < high
    assert 1.03 < high / low < 1.5
    assert not says(result.notes, "overestimates")


def test_the_evidence_next_to_the_cutoff():
    """Here a change in beta can trap the mode, which a line through two solutions cannot show."""
    contrast, speed = np.linspace(52, 62, 700)[:, None], np.geomspace(150, 800, 40)
    heat = {"beta": beta_of(8, speed), "temperature_ratio": 4}
    omega = sausage_frequency(Step(), contrast, np.pi / 10, **heat) * speed / 4000
    density = stats.norm.pdf(2 * np.pi / omega.real, 15, 1.5) / contrast
    density *= stats.norm.pdf(1 / (1e-30 - omega.imag), 6000, 600)
    cell = np.diff(contrast[:2, 0]) * np.log(speed[1] / speed[0]) / np.log(250) / np.log(800 / 150)
    times = {"sausage_period": "15 +- 1.5 s", "sausage_damping_time": "6000 +- 600 s"}
    event = Event(**times, length="40 Mm", radius="4 Mm", temperature="8 MK")
    (model,) = infer(event, "step", tolerance=0.01, priors={SPEED: (150, 800)}).models
    assert model.log_evidence == pytest.approx(np.log(density.sum() * cell.item()), abs=0.08)

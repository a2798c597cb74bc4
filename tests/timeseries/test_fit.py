"""`fit` on signals made here and by the benchmark, which share no code with it."""

import json
from types import SimpleNamespace

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from throwaway import ROOT

from benchmarks import series as battery
from flareseis import InputError, Layer, Loop, fit, invert, load, read_events
from flareseis.cli.main import main
from flareseis.seismology.views import write_rows
from flareseis.timeseries.fit import jobs_for, named_files

TIMES = np.arange(160.0)


def flare(*waves, seed=0, times=TIMES):
    noise = np.random.default_rng(seed).normal(0, 0.05, len(times))
    return 30 * np.exp(-times / 90) + sum(waves) + noise


def wave(period=12, tau=40, onset=0, power=1, times=TIMES):
    t = np.maximum(times - onset, 0)
    return np.exp(-((t / tau) ** power) / power) * np.sin(2 * np.pi * t / period)


def fitted(values, **options):
    return fit(TIMES * u.s, values, **options)


def holds(time, true, sigmas=3):
    return abs(time["median"] - true) < sigmas * (time["p84"] - time["p16"]) / 2 < 0.5 * true


@pytest.mark.parametrize("onset", [0, 37])
def test_the_times_and_the_onset_come_back(onset):
    result = fitted(flare(wave(onset=onset)))
    (found,) = result.oscillations
    assert (result.status, result.warnings, found["envelope"]) == ("detected", [], "exponential")
    assert holds(found["period_s"], 12) and holds(found["damping_time_s"], 40)
    assert found["start_s"] == pytest.approx(onset, abs=3)


def test_a_gaussian_kink_is_passed_on_as_one_and_a_sausage_mode_is_not():
    result = fitted(flare(wave(power=2)))
    assert result.oscillations[0]["preferred_envelope"] == "gaussian"
    kink, sausage = result.event("kink"), result.event("sausage")
    assert kink.kink_gaussian_time.value == pytest.approx(40, rel=0.05)
    assert (kink.kink_damping_time, kink.kink_cycles.value > 8) == (None, True)
    assert set(sausage.measurements) == {"sausage_period", "sausage_damping_time"}
    assert any("depends on the window" in note for note in result.notes)


def test_an_oscillation_that_does_not_fade_gives_a_limit():
    result = fitted(flare(wave(tau=np.inf)))
    assert result.oscillations[0]["damping_time_s"] is None
    assert result.event("kink").kink_damping_time.low > 3 * TIMES[-1]


def test_a_drift_is_warned_of():
    drifting = np.exp(-TIMES / 60) * np.sin(2 * np.pi * np.log1p(0.03 * TIMES / 12) / 0.03)
    result = fitted(flare(drifting))
    assert any(
        "drifts by +2" in warning or "drifts by +3" in warning for warning in result.warnings
    )
    (found,) = result.oscillations
    assert holds(found["period_s"], 12)
    assert result.event("sausage").sausage_period.value == found["period_s"]["median"]
    assert 12.3 < result.event("kink").kink_period.value < 14  # its model has a constant period


def test_two_components_are_named_by_rising_period():
    result = fitted(flare(wave(7, 30), wave(25, 70)), components=2)
    event = result.event("sausage,kink")
    assert event.sausage_period.value == pytest.approx(7, rel=0.02)
    assert event.kink_period.value == pytest.approx(25, rel=0.02)
    assert event.kink_damping_time.value == pytest.approx(70, rel=0.25)
    with pytest.raises(InputError, match="2 oscillations found for kink"):
        result.event("kink")


@pytest.mark.parametrize(
    "intruder",
    [
        0,
        5.0 * (TIMES == 70),
        3 * np.exp(-np.abs(TIMES - 60) / 3),
        40 * np.exp(-np.abs(TIMES - 30) / 20),
    ],
)
def test_noise_spikes_and_sharp_peaks_are_not_detected(intruder):
    assert fitted(flare(intruder, seed=1)).status != "detected"


@pytest.mark.parametrize("values", [np.zeros(160), 1e-7 * TIMES, np.repeat([1.0, 2], 80)])
def test_a_series_without_noise_has_no_detection_and_a_figure(values):
    result = fitted(values)
    assert result.status != "detected"
    assert result.plot().axes


def test_a_loops_own_motion_leads_back_to_its_edge():
    size = {"length": "200 Mm", "radius": "2 Mm"}
    loop = Loop(Layer("sine", 0.6), 3, "1000 km/s", **size)
    times, widths = 12 * TIMES * u.s, []
    for seed in range(3):
        noise = np.random.default_rng(seed).normal(0, 0.03, 160)
        found = fit(times, loop.kink_signal(times) + TIMES / 100 + noise, envelope="exponential")
        event = found.event("kink", contrast=3, **size)
        (solution,) = invert(event, "sine", damping="signal").solutions
        assert solution["alfven_speed_km_s"] == pytest.approx(1000, rel=0.02)
        widths.append(solution["steepness"])
    assert np.mean(widths) == pytest.approx(0.6, rel=0.04)


def test_the_battery_tells_a_detection_from_none():
    cases = [(kind, 0, n) for kind in ("fading noise", "late onset") for n in range(3)]
    trials = pd.DataFrame(row for case in cases for row in battery.trial(case))
    found = battery.summary(trials).found
    assert (found["fading noise", "fit"], found["late onset", "fit"] > 60) == (0, True)


def test_the_figure_has_four_panels_and_takes_the_users_axes():
    from matplotlib import pyplot as plt

    result = fitted(flare(wave()), name="$x^")
    assert len(result.plot().axes) == 4
    _, axes = plt.subplots()
    result.plot(ax=axes)
    data, _, model = (line.get_ydata() for line in axes.lines)
    assert np.std(data[-len(model) :] - model) == pytest.approx(0.05, rel=0.25)


def test_in_red_noise_the_figure_follows_the_points_and_the_periodogram():
    walk = np.cumsum(np.cumsum(np.random.default_rng(2).normal(0, 0.02, 160)))
    result = fitted(flare(wave(6, onset=40), walk))
    whole, oscillation, _, spectrum = result.plot().axes
    assert (len(whole.lines[0].get_xdata()), len(whole.patches)) == (160, 1)
    points, curve = (line.get_ydata() for line in oscillation.lines)
    assert np.std(points - curve) < 0.07
    power, noise = (line.get_ydata() for line in spectrum.lines[:2])
    assert 0.3 < np.median(power / noise) < 3
    assert f"{result.oscillations[0]['period_s']['median']:.4g} s" in spectrum.lines[2].get_label()


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, values in {"loud": flare(wave()), "quiet": flare(seed=1)}.items():
        pd.DataFrame({"time (s)": TIMES, "flux": values}).to_csv(f"{name}.csv")
    (tmp_path / "bad.csv").write_text("time,flux\n1,2\n")
    return ["loud.csv", "bad.csv", "quiet.csv"]


def test_several_files_make_one_table_with_a_bad_row(files, capsys):
    assert main(["fit", *files, "--format=json", "-j2"]) == 1
    printed = capsys.readouterr()
    statuses = {each["name"]: each["status"] for each in json.loads(printed.out)}
    assert statuses == {"loud": "detected", "bad": "error", "quiet": "none"}
    assert "--time-unit" in printed.err
    assert main(["fit", *files, "-o", "loud.csv"]) == 2


@pytest.mark.parametrize("suffix", ["csv", "ecsv", "xlsx", "json"])
def test_only_detections_reach_the_event_table_and_infer_reads_it(suffix, files):
    table = f"events.{suffix}"
    assert main(["fit", "loud.csv", "quiet.csv", "--mode=kink", "-j1", "-o", table]) == 0
    (event,) = read_events(table)
    assert (event.name, event.extra["kink_envelope"]) == ("loud", "exponential")
    assert event.kink_period.value == pytest.approx(12, abs=3 * event.kink_period.error)
    if suffix == "csv":
        loop = ["--length=20Mm", "--contrast=3", "--profile=sine", "--damping=signal"]
        assert main(["infer", table, *loop, "--model-error=0.05"]) == 0


def test_a_fit_is_loaded_as_it_was_saved_or_written(files):
    found = fit("loud.csv")
    found.save("saved.json")
    assert main(["fit", "loud.csv", "bad.csv", "-j1", "-o", "written.json"]) == 1
    written, bad = load("written.json")
    for again in (load("saved.json"), written):
        assert (again.to_dict(), repr(again)) == (found.to_dict(), repr(found))
        assert again.event("kink") == found.event("kink")
    assert bad.status == "error"


def test_a_fit_of_an_earlier_release_is_loaded():
    (found,) = load(ROOT / "tests/samples/version_3/fit.json")
    assert found.event("sausage").sausage_period.value == 21.202867783443665
    assert found.to_pandas().cycles[0] == pytest.approx(11.22, abs=0.01)


def test_any_name_survives_the_event_table_and_is_no_formula(tmp_path):
    names = ["#1", "-2+3", "=A1", "% x", "! y", "//z", "@a", "+b", "'c", "d #e", "007", "-2"]
    write_rows([{"name": x, "kink_period_s": 9.5} for x in names], "csv", tmp_path / "events.csv")
    assert [event.name for event in read_events(tmp_path / "events.csv")] == names
    cells = pd.read_csv(tmp_path / "events.csv").name
    assert [cell for cell in cells if cell[0] in "=+-@"] == ["-2"]


def test_no_more_files_are_fitted_at_once_than_the_memory_holds(files, monkeypatch):
    assert jobs_for(named_files(files), 2) == 2
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=1e9))
    assert jobs_for(named_files([*files, "absent.csv"]), 64) == 3


def test_a_tentative_oscillation_is_passed_on_only_when_asked():
    from flareseis.timeseries.result import chosen_modes, event_rows

    record = fitted(flare(wave())).to_dict()
    record["oscillations"][0]["status"] = "tentative"
    rows = [event_rows(record, chosen_modes("kink"), asked)[0] for asked in (False, True)]
    assert ["kink_period_s" in row for row in rows] == [False, True]

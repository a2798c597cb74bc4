"""Each status and warning of `infer`, on both sides of its threshold."""

import re

import numpy as np
import pytest
from scipy import stats
from synthetic_loops import KINK, SIZES, KnownLoop, says

from flareseis import Event, infer, invert
from flareseis.seismology.inference import sampler

SPEED = "alfven_speed_km_s"
SIZE = {"length": "40 Mm", "radius": "4 Mm"}
SAUSAGE = {"sausage_period": "15 s", "sausage_damping_time": "90 s"}


def quick(event, profile="power", **options):
    return infer(event, profile, **{"relative_error": 0.1, "tolerance": 0.05, **options})


@pytest.mark.parametrize(("period", "status"), [("150 +- 15 s", "no fit"), ("135 +- 15 s", "ok")])
def test_four_times_and_three_parameters_leave_one_degree_of_freedom(period, status):
    result = quick(Event(**SAUSAGE, **SIZE, kink_damping_time="250 s", kink_period=period))
    assert result.status == status
    assert result.models[0].chi_square_limit == pytest.approx(stats.chi2.isf(0.003, 1))


def test_each_fixed_parameter_gives_a_degree_back():
    times = {**SAUSAGE, "kink_period": "88 s", "kink_damping_time": "250 s"}
    (model,) = quick(Event(**times, **SIZE, contrast="28.8 +- 1", steepness=11.8)).models
    assert model.chi_square_limit == pytest.approx(stats.chi2.isf(0.003, 3))


@pytest.mark.parametrize(("seconds", "status"), [(1.4e5, "ok"), (1.6e5, "not converged")])
def test_a_sausage_mode_that_hardly_leaks(seconds, status):
    result = quick(
        Event(sausage_period="15 s", sausage_damping_time=f"{seconds} s", **SIZE), "step"
    )
    assert result.status == status
    if status == "ok":  # v_Ai is as uncertain as the period
        low, median, high, _ = result.averaged[SPEED]
        assert (high - low) / (2 * median) == pytest.approx(0.1, rel=0.1)
    else:
        assert (result.averaged, says(result.warnings, "'undamped'")) == ({}, True)


def test_a_posterior_that_slips_through_the_proposal_gives_no_estimates(monkeypatch):
    monkeypatch.setattr(sampler, "_proposal", lambda *_: lambda x: (x, 0 * x[:, 0]))
    event = Event(**SAUSAGE, **SIZE)
    assert quick(event, "step").status == "ok"
    missed = quick(event, "step", relative_error=0.001)
    assert (missed.status, missed.models, missed.averaged) == ("not converged", [], {})


def test_the_default_prior_that_rules_the_data_out_is_named_with_its_flag():
    event = Event(kink_period="340 +- 7 s", length="4 Mm", contrast=2)
    result = quick(event, "step")
    [advice] = [warning for warning in result.warnings if "rules the data out" in warning]
    name, *limits = re.search(r"--prior (\w+)=([\d.]+):([\d.]+)", advice).groups()
    widened = quick(event, "step", priors={name: tuple(map(float, limits))})
    assert (result.status, widened.status) == ("no fit", "ok")
    assert widened.averaged[SPEED].median == pytest.approx(20.4, rel=0.005)
    assert says(widened.warnings, "far less than in coronal loops")
    own = quick(event, "step", priors={SPEED: (100, 5000)})
    assert not says(own.warnings, "default prior")


def test_the_share_of_strongly_damped_kinks():
    def event(width):
        return KnownLoop("sine", width, 25, 0.25).event(*KINK, *SIZES, "contrast")

    widths = np.geomspace(0.05, 0.25, 25)
    marked = [bool(result.warnings) for result in invert(map(event, widths), "sine")]
    onset = widths[marked.index(True)]
    for factor, least, most in ((0.6, 0, 0), (1, 0.3, 0.8), (1.6, 1, 1)):
        result = quick(event(factor * onset), "sine")
        assert least <= result.models[0].strong_damping_share <= most
        assert says(result.warnings, "strongly damped") == bool(least)


def test_small_errors_that_decide_the_answer_call_for_a_model_error():
    event = Event(kink_period="240 +- 1 s", length="26 Mm", contrast=3)
    assert says(quick(event, "step").warnings, "--model-error")
    assert not says(quick(event, "step", model_error=0).warnings, "--model-error")
    loose = Event(kink_period="240 +- 1 s", length="26 +- 2 Mm", contrast=3)
    assert not says(quick(loose, "step").warnings, "--model-error")
    result = quick(event, "step", model_error=0.03, tolerance=0.003)
    low, median, high, _ = result.averaged[SPEED]
    assert (high - low) / (2 * median) == pytest.approx(np.hypot(0.03, 1 / 240), rel=0.02)
    assert (result.warnings, result.measurements["kink_period_err_s"]) == ([], 1)


@pytest.mark.parametrize(("width", "share"), [(0.3, 0), (0.6, 1)])
def test_the_share_without_a_resistive_limit(width, share):
    event = KnownLoop("linear", width, 20, 0.314).event(*KINK, *SIZES, "contrast", "steepness")
    result = quick(event, "linear")
    assert result.models[0].no_resistive_limit_share == share
    assert says(result.warnings, "No resistive mode") == bool(share)


def test_a_thin_loop_is_warned_of_and_a_measured_one_is_not():
    assert says(quick(Event(**SAUSAGE, radius="4 Mm"), "step").warnings, "radii long, which is")
    assert quick(Event(**SAUSAGE, **SIZE), "step").warnings == []


def test_several_events_do_not_depend_on_the_number_of_jobs():
    events = [Event("a", **SAUSAGE), Event("no times", **SIZE), Event("b", **SAUSAGE, **SIZE)]
    one, two = ([x.to_dict() for x in quick(events, "step", jobs=jobs)] for jobs in (1, 2))
    assert one == two
    assert [result["status"] for result in one] == ["ok", "error", "ok"]

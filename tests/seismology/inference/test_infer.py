"""What `infer` promises its callers: the format, the assumptions, the warnings and the refusals."""

import json
import subprocess
import sys

import astropy.units as u
import numpy as np
import pandas as pd
import pytest

from flareseis import Event, InputError, infer, load
from flareseis.seismology.forward import LoopArray

SAUSAGE = {"sausage_period": "15 s", "sausage_damping_time": "90 s"}
KINK = {"kink_period": "100 s", "kink_damping_time": "250 s"}
SIZE = {"length": "40 Mm", "radius": "4 Mm"}
FLARE = Event("flare", **SAUSAGE, **KINK, **SIZE, electron_density="1e11 +- 3e10 cm-3")
SPEED, R_TIME, L_TIME = (
    "alfven_speed_km_s",
    "transverse_alfven_time_s",
    "longitudinal_alfven_time_s",
)


def quick(event, profile="sine", **options):
    return infer(event, profile, **{"relative_error": 0.1, "tolerance": 0.05, **options})


@pytest.fixture(scope="module")
def flare():
    return quick(FLARE, "all", seed=3)


def test_json_is_strict_and_complete(flare):
    result = json.loads(json.dumps(flare.to_dict(), allow_nan=False))
    assert (result["name"], result["status"], result["seed"]) == ("flare", "ok", 3)
    assert [warning.code for warning in flare.warnings] == ["strong-damping"]
    assert result["priors"]["mu"] == {"low": 1, "high": 100, "shape": "log-uniform"}
    assert result["measurements"]["kink_period_err_s"] == 10
    assert len(result["models"]) == 5
    assert "steepness" not in result["averaged"]
    for model in (*result["models"], result["averaged"]):
        for estimate in (model[key] for key in ("contrast", SPEED, "field_gauss")):
            assert estimate["p16"] < estimate["median"] < estimate["p84"]
            assert 0 < estimate["numerical_error"]["median"] < 0.01 * estimate["median"]


def test_probabilities_and_average_follow_the_evidence(flare):
    evidence = np.exp([model.log_evidence for model in flare.models])
    odds = evidence / evidence.sum()
    assert [model.probability for model in flare.models] == pytest.approx(odds)
    assert all(0 < model.probability_error < 0.005 for model in flare.models)
    point = flare.averaged["contrast"].p84
    below = [np.mean(flare.samples(model.profile)["contrast"] < point) for model in flare.models]
    assert odds @ below == pytest.approx(0.84, abs=0.004)


def test_samples_are_equally_weighted(flare):
    table = pd.DataFrame(flare.samples())
    shares = table["profile"].value_counts(normalize=True)
    for model in flare.models:
        assert shares[model.profile] == pytest.approx(model.probability, abs=1e-3)
    expected = flare.averaged[SPEED][:3]
    assert table[SPEED].quantile([0.16, 0.5, 0.84]).tolist() == pytest.approx(expected, rel=0.003)
    with pytest.raises(InputError, match="step"):
        flare.samples("step")


def test_the_field_carries_the_error_of_the_density(flare):
    samples = flare.samples()
    density = (samples["field_gauss"] / (1e5 * samples[SPEED])) ** 2 / (4 * np.pi * 1.9514e-24)
    assert (density.mean(), density.std()) == pytest.approx((1e11, 3e10), rel=0.02)


def test_a_profile_depends_on_the_seed_and_not_on_the_other_profiles(flare):
    assert quick(FLARE, seed=3).models[0].estimates == flare.models[-1].estimates
    assert quick(FLARE, seed=4).models[0].estimates != flare.models[-1].estimates


@pytest.mark.parametrize(
    ("given", "parameters", "note"),
    [
        (SAUSAGE, {R_TIME}, "thin loop is assumed"),
        (SAUSAGE | {"length": "40 Mm"}, {R_TIME}, "length is not used"),
        (SAUSAGE | {"electron_density": "1e11 cm-3"}, {R_TIME}, "density is not used"),
        (SAUSAGE | {"radius": "4 +- 1 Mm"}, {SPEED, R_TIME, "radius_km"}, "thin loop is assumed"),
        (KINK | {"length": "40 Mm"}, {SPEED, "kink_speed_km_s"}, "thin tube is assumed"),
        (KINK | {"radius": "4 Mm"}, {L_TIME}, "radius is not used"),
        (SAUSAGE | KINK, {R_TIME, "length_over_radius"}, "inferred from the modes"),
        ({"sausage_period": "15 s", **SIZE}, {SPEED, R_TIME}, "trapped and leaky"),
        ({"kink_damping_time": "250 s", **SIZE}, {SPEED, R_TIME}, "count as exact"),
    ],
)
def test_any_subset_says_what_was_assumed(given, parameters, note):
    result = quick(Event(**given))
    assert result.status == "ok"
    assert set(result.averaged) == {"contrast", "edge_width", *parameters}
    assert any(note in text for text in result.notes)


def test_a_damping_time_excludes_trapped_loops_and_a_period_does_not():
    cutoff = 1 + (2.404826 / (0.1 * np.pi)) ** 2
    damped = quick(Event(sausage_damping_time="900 s", **SIZE), "step")
    assert 0.9 * cutoff < damped.samples()["contrast"].max() < cutoff
    assert quick(Event(sausage_period="15 s", **SIZE), "step").averaged["contrast"].p84 > 2 * cutoff


def test_a_parameter_left_to_its_prior_returns_that_prior():
    result = quick(Event(sausage_period="4.3 s"), priors={"contrast": (10, 110, "uniform")})
    assert result.averaged["contrast"][:3] == pytest.approx((26, 60, 94), rel=0.01)
    assert result.models[0].prior_dominated == ["steepness", "contrast"]
    assert "contrast is set by its prior, not by the data (sine)." in result.warnings
    assert result.to_dict()["priors"]["contrast"] == {"low": 10, "high": 110, "shape": "uniform"}


@pytest.mark.parametrize(
    ("limits", "edges"),
    [((100, 600), {SPEED: "upper"}), ((650, 5000), {SPEED: "lower"}), ((100, 800), {})],
)
def test_prior_edges(limits, edges):
    result = quick(FLARE, priors={SPEED: [limit / 1000 * u.Mm / u.s for limit in limits]})
    assert result.models[0].at_prior_edge == edges
    assert sum("widen --prior alfven_speed" in x for x in result.warnings) == len(edges)


def test_no_fit_is_said_and_still_ranked():
    result = quick(Event(**SAUSAGE, **SIZE, kink_period="10 s"))
    assert result.status == "no fit"
    assert result.warnings[0].startswith("No profile fits")
    assert result.models[0].log_evidence < -30


def test_undamped_models_have_no_evidence():
    result = quick(FLARE, priors={"contrast": (200, 500)})
    (model,) = json.loads(json.dumps(result.to_dict(), allow_nan=False))["models"]
    assert (result.status, model["log_evidence"], model["probability"]) == ("no fit", None, 0)
    assert result.averaged == result.samples() == {}
    assert "undamped" in result.warnings[1]


def test_solver_failures_are_measured_and_said(monkeypatch):
    def failing(loops, timing, solve=LoopArray.frequency):
        return np.where(loops["contrast"] > 2 * 250**0.7, np.nan, solve(loops, timing))

    event = Event(**KINK, **SIZE)
    whole = quick(event, priors={"contrast": (2, 2 * 250**0.7)}).models[0]
    monkeypatch.setattr(LoopArray, "frequency", failing)
    result = quick(event)
    assert result.models[0].solver_failure_share == pytest.approx(0.3, abs=0.1)
    assert result.models[0].log_evidence == pytest.approx(
        whole.log_evidence + np.log(0.7), abs=0.03
    )
    assert any("found no mode" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("event", "options", "message"),
    [
        (FLARE, {"relative_error": None}, "sausage_period.*--relative-error.*relative_error"),
        (FLARE, {"relative_error": 10}, "0.1 for 10 %"),
        (FLARE, {"relative_error": np.nan}, "fraction"),
        (FLARE, {"seed": -1}, "seed"),
        (FLARE, {"tolerance": 0}, "tolerance"),
        (FLARE, {"profile": "gauss"}, "profile must be"),
        (FLARE, {"priors": {"zeta": (2, 3)}}, "choose from mu"),
        (FLARE, {"priors": {"contrast": (1, 3)}}, "1 < low"),
        (FLARE, {"priors": {"width": (0.1, 2)}}, "high < 2"),
        (FLARE, {"priors": {"mu": (5, 5)}}, "low < high"),
        (FLARE, {"priors": {"mu": (1, np.nan)}}, "low < high"),
        (FLARE, {"priors": {"mu": (1, "2")}}, "not a number"),
        (FLARE, {"priors": {"mu": 3}}, "low, high"),
        (FLARE, {"priors": {"mu": (1, 3, "normal")}}, "log-uniform or uniform"),
        (FLARE, {"priors": {SPEED: (1 * u.s, 3 * u.s)}}, "wrong unit"),
        (Event(**SIZE), {}, "nothing to infer from"),
        (Event(kink_period="1 +- 100 s"), {}, "kink_period: the error"),
        ("events.csv", {}, "takes an Event"),
    ],
)
def test_refusals(event, options, message):
    with pytest.raises(InputError, match=message):
        quick(event, **options)


def test_loading_infer_leaves_the_slow_imports_for_later():
    code = (
        "import sys; from flareseis import infer; import flareseis.cli.main; "
        "sys.exit(bool({'scipy.stats', 'pandas', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("key", ["probability", "log_evidence", "chi_square", "at_prior_edge"])
def test_a_stored_profile_that_lacks_a_result_is_damaged(flare, key, tmp_path):
    record = flare.to_dict()
    del record["models"][0][key]
    (tmp_path / "flare.json").write_text(json.dumps([record]))
    with pytest.raises(InputError, match=f"damaged.*{key}"):
        load(tmp_path / "flare.json")

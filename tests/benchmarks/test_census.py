from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from scipy.optimize import brentq

from benchmarks import census
from benchmarks.integrator import Sample, Shooter, polished
from benchmarks.samples import THIN, draw, solve, stated_ranges


def loop(m, profile, steepness, contrast, k):
    return Sample(m, profile, *np.array([[steepness], [contrast], [k]], float))


def rejections(sample, omega):
    """At one resolution only: the retries would be slow for the claims that are wrong."""
    with mock.patch.object(census, "_RESOLUTIONS", [48]):
        return {check for check, bad in census.examine(sample, omega).rejected.items() if bad.any()}


@pytest.mark.parametrize("m", [0, 1])
@pytest.mark.parametrize("profile", census.PROFILES)
def test_a_small_census_finds_no_fault(m, profile):
    sample = draw(np.random.default_rng(5), m, profile, stated_ranges(m, profile), 30)
    assert census.report(census.Group("", sample)) == []


@pytest.mark.parametrize(("m", "formula"), census.FORMULA_CASES)
def test_a_small_census_of_formulas_finds_no_fault(m, formula):
    sample = draw(np.random.default_rng(5), m, formula, stated_ranges(m, formula), 4)
    assert census.report(census.Group("", sample)) == []


@pytest.mark.parametrize("m", [0, 1])
@pytest.mark.parametrize("profile", [*census.PROFILES, "tanh"])
def test_a_small_census_of_hot_loops_finds_no_fault(m, profile):
    sample = draw(np.random.default_rng(5), m, profile, stated_ranges(m, profile, hot=True), 6)
    assert census.report(census.Group("", sample)) == []


@pytest.mark.parametrize("profile", ["power", "sine"])
def test_a_hot_thin_boundary_damps_as_the_formula_says(profile):
    sample = replace(draw(np.random.default_rng(5), 1, profile, THIN, 5), temperature_ratio=5.0)
    omega = solve(sample)
    assert rejections(sample, omega) == set()
    assert "thin boundary" in rejections(sample, omega + 0.01j * omega.imag)


def test_a_slow_mode_is_rejected():
    sample = replace(loop(0, "step", np.nan, 10, 1), beta=0.5, temperature_ratio=5.0)

    def mismatch(omega):
        return Shooter(sample, 1).mismatch(np.array([omega**2 - 1])).real.item()

    # Between the cusp speed, 0.542, and the sound speed, 0.645.
    omega = np.array([brentq(mismatch, 0.552, 0.64, xtol=1e-14)], complex)
    rejected = rejections(sample, omega)
    assert {"fast mode", "continuation"} <= rejected
    assert "accuracy" not in rejected


def test_both_sides_of_the_linear_layers_jump_are_the_steps_branch():
    sample = Sample(1, "linear", np.full(2, 0.8), np.full(2, 20.0), np.array([0.890, 0.891]))
    assert rejections(sample, solve(sample)) == set()


@pytest.mark.parametrize(
    ("sample", "guess", "checks"),
    [
        (loop(0, "power", 3, 100, 1.5), 7, {"node count", "continuation"}),
        (loop(0, "sine", 1.5, 10, 0.1), 5.5 - 0.7j, {"root count", "continuation"}),
        (loop(0, "tanh", 10, 100, 1.5), 8.15, {"continuation"}),
        (loop(1, "step", np.nan, 100, 1), 5.3, {"root count", "continuation"}),
        (loop(1, "linear", 0.8, 20, 0.89), 0.905 - 0.082j, {"continuation"}),
    ],
    ids=["trapped overtone", "leaky overtone", "formula's", "kink overtone", "neighbouring branch"],
)
def test_a_true_root_of_the_wrong_mode_is_rejected(sample, guess, checks):
    omega = np.array([guess], complex)
    for steps in [32] * 6 + [256] * 2:
        omega = polished(sample, omega, steps)
    assert abs(omega / solve(sample) - 1) > 0.1
    rejected = rejections(sample, omega)
    assert checks <= rejected
    assert "accuracy" not in rejected
    assert rejections(sample, solve(sample)) == set()


def test_small_errors_are_rejected():
    leaky = loop(0, "power", 3, 1000, 0.01)
    omega = solve(leaky)
    assert "accuracy" in rejections(leaky, omega * (1 + 2e-8))
    assert rejections(leaky, omega + 2e-6j * omega.imag) == {"damping rate"}
    trapped = replace(leaky, k=np.ones(1))
    assert "imaginary part" in rejections(trapped, solve(trapped) - 1e-15j)


@pytest.mark.parametrize("may_refuse", [False, True])
def test_a_refusal_fails_the_run_only_in_the_stated_ranges(monkeypatch, capsys, may_refuse):
    group = census.Group("", loop(1, "inverse-parabolic", 1.2, 20, 0.3), may_refuse)
    monkeypatch.setattr(census, "groups", lambda count, seed: [group])
    assert census.main([]) == (0 if may_refuse else 1)
    assert ("fails: refused" in capsys.readouterr().out) != may_refuse

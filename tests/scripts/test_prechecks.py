"""Settings that cannot be computed are refused by name. test_exploring.py has whole runs."""

import pytest
import yaml
from throwaway import ROOT

from common import prechecks
from flareseis.errors import InputError
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.task import Task


@pytest.mark.parametrize(
    "rule, config, words",
    [
        (
            "dispersion_runs",
            "time_dependent: {spacing: 1e-5}",
            ["time_dependent.spacing is 1e-05", "limits"],
        ),
        ("trapped_pulse", "time_dependent: {outer_radius: 50}", ["outer_radius is 50", "at least"]),
        (
            "leaky_pulse",
            "pulse: {leaky: {snapshot_times: [30]}}",
            ["snapshot_times has 30", "pulse.duration"],
        ),
        (
            "trapped_pulse",
            "pulse: {contrast: 1.5, steepness: 0.5}",
            ["kR is", "no mode can be fitted"],
        ),
        ("two_mode_inversion", "two_mode_event: {radius_km: 5e4}", ["no loop can", "below length"]),
        (
            "single_mode_inversion",
            "single_mode_event: {damping_time_over_period: 1e5}",
            ["no loop can", "is 100000"],
        ),
    ],
)
def test_a_rules_precheck_names_the_cause(described, rule, config, words):
    settings = Settings(ROOT / "workflow/schemas/config.schema.yaml", yaml.safe_load(config))
    declared = described["rules"][rule]
    with pytest.raises(InputError) as refusal:
        getattr(prechecks, declared["precheck"])(Task(settings.for_job(declared["setting"])))
    assert all(word in str(refusal.value) for word in words), refusal.value

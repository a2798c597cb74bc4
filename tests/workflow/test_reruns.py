"""Reruns are minimal and never stale."""

import os
import shutil
import time

import pytest
import yaml
from throwaway import ROOT, SNAKEMAKE

from flareseis.pipeline.settings import Settings

AFTER = {"audit", "report"}
SCAN, LAYERS, RUNS = {"dispersion_scan", "fig02"}, {"layer_scan"}, {"dispersion_runs", "fig02"}
SINGLE = {"single_mode_inversion", "fig03"}
CURVE, TWO_MODE = {"two_mode_curve", "fig04"}, {"two_mode_inversion", "fig04"}
TRAPPED, LEAKY = {"trapped_pulse", "fig05", "fig06"}, {"leaky_pulse", "fig07", "fig08"}
SWEEP, SATURATED = {"kink_sweep", "fig09"}, {"kink_saturated", "fig10"}
FIG11, FIG12 = {"trapped_series", "fig11"}, {"leaky_series", "fig12"}
TIME_DEPENDENT = RUNS | TRAPPED | LEAKY | FIG11 | FIG12
FIGURES = {f"fig{number:02}" for number in range(1, 13)}

# For each key of the paper: another value, and what the physics says depends on it.
DEPENDENTS = {
    "series.terms": (121, SCAN | LAYERS | SINGLE | CURVE | TWO_MODE | TIME_DEPENDENT),
    "time_dependent.spacing": (0.01, TIME_DEPENDENT),
    "time_dependent.courant": (0.5, TIME_DEPENDENT),
    "time_dependent.outer_radius": (500, TIME_DEPENDENT),
    "time_dependent.fit_start": (5, TIME_DEPENDENT),
    "resistive.saturation_tolerance": ("1e-5", CURVE | TWO_MODE | SATURATED),
    "profiles.contrast": (50, {"density_profiles", "fig01"}),
    "profiles.steepness": ([7], {"density_profiles", "fig01"}),
    "dispersion.contrast": (50, SCAN | LAYERS | RUNS),
    "dispersion.steepness": ([7], SCAN | RUNS),
    "dispersion.length_over_radius": ({"max": 50}, SCAN | LAYERS),
    "dispersion.layer_widths": ([0.2], LAYERS),
    "dispersion.circles": ([3], RUNS),
    "dispersion.duration": (30, RUNS),
    "single_mode_event.period_s": (5, SINGLE),
    "single_mode_event.damping_time_over_period": (8, SINGLE),
    "single_mode_event.table_steepness": ([5], SINGLE),
    "single_mode_event.curve_steepness": ({"max": 50}, SINGLE),
    "two_mode_event.sausage_period_s": (16, CURVE | TWO_MODE),
    "two_mode_event.sausage_damping_time_s": (80, CURVE | TWO_MODE),
    "two_mode_event.kink_period_s": (90, set()),
    "two_mode_event.kink_damping_time_s": (300, TWO_MODE),
    "two_mode_event.length_km": (45000, CURVE | TWO_MODE),
    "two_mode_event.radius_km": (3500, CURVE | TWO_MODE),
    "two_mode_event.profiles": (["power"], CURVE | TWO_MODE),
    "two_mode_event.curve_steepness": ({"max": 50}, CURVE),
    "two_mode_event.curve_width": ({"max": 0.3}, CURVE),
    "pulse.contrast": (12, TRAPPED | LEAKY),
    "pulse.steepness": (4, TRAPPED | LEAKY),
    "pulse.duration": (30, TRAPPED | LEAKY),
    "pulse.refinements": ([3], TRAPPED | LEAKY),
    "pulse.trapped.kR": (1.5, TRAPPED),
    "pulse.trapped.snapshot_times": ([1], TRAPPED),
    "pulse.leaky.kR": (0.2, LEAKY),
    "pulse.leaky.snapshot_times": ([1], LEAKY),
    "pulse.leaky.alternative_kR": (0.4, LEAKY),
    "kink.kR": (0.2, SWEEP | SATURATED),
    "kink.sweep.contrast": (30, SWEEP),
    "kink.sweep.steepness": ([7], SWEEP),
    "kink.sweep.reynolds": ({"max": "1e7"}, SWEEP),
    "kink.saturated.contrasts": ([7], SATURATED),
    "kink.saturated.steepness": ({"max": 50}, SATURATED),
    "linear_layer.contrast": (90, FIG11 | FIG12),
    "linear_layer.trapped_kR": (0.6, FIG11),
    "linear_layer.leaky_kR": (0.02, FIG12),
    "linear_layer.widths": ([0.3], FIG11 | FIG12),
    "linear_layer.duration": (30, FIG11 | FIG12),
}


def test_the_list_of_dependents_covers_every_key_of_the_paper():
    keys = Settings(ROOT / "workflow/schemas/config.schema.yaml")
    elsewhere = ("output_dir", "events.", "beyond.", "calibration.")
    assert set(DEPENDENTS) == {key for key in keys if not key.startswith(elsewhere)}


@pytest.mark.parametrize("key", DEPENDENTS)
def test_a_key_reruns_exactly_its_dependents(project, key):
    value, dependents = DEPENDENTS[key]
    (project / "my.yaml").write_text(yaml.safe_dump({key: value}))
    assert project.pending("--configfile", "my.yaml") == dependents | AFTER


def test_keys_of_other_stages_leave_the_paper_alone(project):
    changes = ["events={profile: sine}", "beyond={seed: 1}", "calibration={events: 3}"]
    assert project.pending("--config", *changes) == set()


def test_nothing_is_recomputed_without_cause(project):
    assert "Nothing to be done" in project.run("--cores", "all", command=SNAKEMAKE)
    project.pending("--config", "series={terms: 121}")
    project.edit(
        "config/config.yaml", "profiles:", "# A remark.\nseries: {terms: 1.01e2}\nprofiles:"
    )
    project.edit("config/claims.yaml", "numbers:", "# A remark.\nnumbers:")
    for later, file in enumerate(sorted(project.path.rglob("*"), reverse=True)):
        os.utime(file, (time.time() + later, time.time() + later))
    assert project.jobs() == set()
    shutil.rmtree(project / ".snakemake")
    assert project.jobs() == set()


def test_a_changed_measurement_and_back(project):
    before = project.outputs()
    changed = project.jobs("--config", "two_mode_event={kink_damping_time_s: 3e2}")
    assert changed == TWO_MODE | AFTER
    assert project.table("inversion/two_mode").kink_damping_time_s.item() == pytest.approx(300)
    assert project.jobs() == TWO_MODE | AFTER
    assert project.outputs() == before


@pytest.mark.parametrize(
    "module, expected",
    [
        ("modes/frobenius.py", FIG11 | FIG12 | AFTER),
        ("modes/resistive/branch.py", SWEEP | SATURATED | CURVE | TWO_MODE | AFTER),
        ("modes/time_dependent.py", TIME_DEPENDENT | AFTER),
        ("pipeline/figures/kink_reynolds.py", {"fig09", "report"}),
        ("plotting/style.py", FIGURES | {"report"}),
        ("pipeline/audit/checks/kink.py", AFTER),
        ("pipeline/report/page.html", {"report"}),
        ("events/reader/table.py", set()),
    ],
)
def test_editing_source_reruns_what_uses_it(project, module, expected):
    with (project / "src/flareseis" / module).open("a") as file:
        file.write("\n# An edit.\n")
    assert project.pending() == expected


def test_jobs_run_the_edited_source(project):
    project.edit("src/flareseis/pipeline/tables/profiles.py", "linspace(0, 1.5,", "linspace(0, 2,")
    project.run("density_profiles")
    assert project.table("profiles/density").r_over_R.max() == 2


def test_a_clone_with_results_computes_everything(project):
    everything = set(project.orders())
    shutil.rmtree(project / ".snakemake")
    shutil.rmtree(project / "results/.state")
    assert project.pending() == everything


def test_changed_config_is_honoured_without_snakemakes_records(project):
    shutil.rmtree(project / ".snakemake")
    project.edit("config/config.yaml", "steepness: [3]", "steepness: [8]")
    project.run("--cores", "1", "results/profiles/density.csv", command=SNAKEMAKE)
    assert set(project.table("profiles/density").steepness) == {8}


def test_changed_config_is_honoured_after_git_checkout(project):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "results", "figures"], ["commit", "--no-gpg-sign", "-m."]):
        project.run(*arguments, command=git)
    project.edit("config/config.yaml", "[4, 7]", "[4, 7, 8]")
    project.run("single_mode_inversion")
    project.run("checkout", "results", "figures", command=git)
    assert list(project.table("inversion/table1").steepness) == [4, 7]
    project.run("single_mode_inversion")
    assert list(project.table("inversion/table1").steepness) == [4, 7, 8]


@pytest.mark.parametrize("target", ["audit", "results/inversion/table1.csv"])
def test_a_result_edited_by_hand_is_noticed_and_replaced(project, target):
    before = project.outputs()
    table = project / "results/inversion/table1.csv"
    stamp = table.stat().st_mtime_ns
    project.edit("results/inversion/table1.csv", "103.8", "104.0")
    os.utime(table, ns=(stamp, stamp))
    assert "table1.csv is not as computed" in project.run(target)
    assert project.outputs() == before


def test_one_core_gives_the_same_tables_as_all(small, project):
    shutil.rmtree(project / "results")
    solving = [name for name in small.orders() if name not in FIGURES | AFTER]
    assert project.jobs(*solving, "--cores", "1") == set(solving)
    assert project.outputs().items() <= small.outputs().items()


@pytest.mark.parametrize(
    "target, expected",
    [("fig09", SWEEP), ("kink", SWEEP | SATURATED), ("inversion", SINGLE | CURVE | TWO_MODE)],
)
def test_named_targets(unbuilt, target, expected):
    assert unbuilt.pending(target) == expected


def test_the_audit_alone_draws_nothing(unbuilt):
    jobs = unbuilt.pending("audit")
    assert "audit" in jobs
    assert not jobs & {"report", *FIGURES}

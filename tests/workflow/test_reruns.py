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
DENSITY = {"density_profiles", "fig01"}
SINGLE = {"single_mode_inversion", "fig03"}
CURVE = {"two_mode_curve", "fig04", "plateau_figure"}
TWO_MODE = {"two_mode_inversion", "fig04", "plateau_figure", "harmonic_inversion"}
BUDGET = {"sensitivity", "sensitivity_figure"}
METHODS, WIDE, MAP = {"method_comparison"}, {"wide_scans"}, {"plateau_map", "plateau_figure"}
TRAPPED, LEAKY = {"trapped_pulse", "fig05", "fig06"}, {"leaky_pulse", "fig07", "fig08"}
SWEEP, SATURATED = {"kink_sweep", "fig09"}, {"kink_saturated", "fig10"}
FIG11, FIG12 = {"trapped_series", "fig11"}, {"leaky_series", "fig12"}
TIME_DEPENDENT = RUNS | TRAPPED | LEAKY | FIG11 | FIG12 | METHODS
OTHERS = {"other_uncertainties"}
FIGURES = {f"fig{number:02}" for number in range(1, 13)} | {"plateau_figure", "sensitivity_figure"}

# For each key of the paper: what the physics says depends on it.
DEPENDENTS = {
    "formulas": DENSITY
    | SCAN
    | RUNS
    | SINGLE
    | CURVE
    | TWO_MODE
    | BUDGET
    | OTHERS,  # each gets only those it names
    "series.terms": SCAN | LAYERS | SINGLE | CURVE | TWO_MODE | TIME_DEPENDENT | WIDE,
    "time_dependent.spacing": TIME_DEPENDENT,
    "time_dependent.courant": TIME_DEPENDENT,
    "time_dependent.outer_radius": TIME_DEPENDENT,
    "time_dependent.fit_start": TIME_DEPENDENT,
    "resistive.saturation_tolerance": CURVE | TWO_MODE | SATURATED,
    "profiles.profile": DENSITY,
    "profiles.contrast": DENSITY,
    "profiles.steepness": DENSITY,
    "dispersion.profile": SCAN | RUNS,
    "dispersion.contrast": SCAN | LAYERS | RUNS | METHODS | WIDE,
    "dispersion.steepness": SCAN | RUNS,
    "dispersion.length_over_radius": SCAN | LAYERS,
    "dispersion.layer_widths": LAYERS,
    "dispersion.circles": RUNS,
    "dispersion.duration": RUNS | METHODS,
    "single_mode_event.profile": SINGLE | BUDGET,
    "single_mode_event.curve_width": SINGLE,
    "single_mode_event.period_s": SINGLE | BUDGET,
    "single_mode_event.damping_time_over_period": SINGLE | BUDGET,
    "single_mode_event.table_steepness": SINGLE | BUDGET,
    "single_mode_event.curve_steepness": SINGLE,
    "two_mode_event.sausage_period_s": CURVE | TWO_MODE | OTHERS | BUDGET,
    "two_mode_event.sausage_damping_time_s": CURVE | TWO_MODE | OTHERS | BUDGET,
    "two_mode_event.kink_period_s": set(),
    "two_mode_event.kink_damping_time_s": TWO_MODE | OTHERS | BUDGET,
    "two_mode_event.length_km": CURVE | TWO_MODE | OTHERS | BUDGET,
    "two_mode_event.radius_km": CURVE | TWO_MODE | OTHERS | BUDGET,
    "two_mode_event.profiles": CURVE | TWO_MODE | OTHERS | BUDGET,
    "two_mode_event.curve_steepness": CURVE,
    "two_mode_event.curve_width": CURVE,
    "pulse.contrast": TRAPPED | LEAKY | BUDGET,
    "pulse.steepness": TRAPPED | LEAKY | BUDGET,
    "pulse.duration": TRAPPED | LEAKY,
    "pulse.refinements": TRAPPED | LEAKY,
    "pulse.trapped.kR": TRAPPED | BUDGET,
    "pulse.trapped.snapshot_times": TRAPPED,
    "pulse.leaky.kR": LEAKY | BUDGET,
    "pulse.leaky.snapshot_times": LEAKY,
    "pulse.leaky.alternative_kR": LEAKY,
    "kink.kR": SWEEP | SATURATED | WIDE | MAP,
    "kink.plateau.map_points": MAP,
    "kink.plateau.reynolds": MAP,
    "kink.sweep.contrast": SWEEP,
    "kink.sweep.steepness": SWEEP,
    "kink.sweep.reynolds": SWEEP,
    "kink.saturated.contrasts": SATURATED,
    "kink.saturated.steepness": SATURATED,
    "linear_layer.contrast": FIG11 | FIG12,
    "linear_layer.trapped_kR": FIG11,
    "linear_layer.leaky_kR": FIG12,
    "linear_layer.widths": FIG11 | FIG12,
    "linear_layer.duration": FIG11 | FIG12,
}
PAPER = set().union(*DEPENDENTS.values(), AFTER)


def test_the_list_of_dependents_covers_every_key_of_the_paper():
    keys = Settings(ROOT / "workflow/schemas/config.schema.yaml")
    elsewhere = ("output_dir", "variants")
    elsewhere += ("sweep.", "events.", "beyond.", "calibration.", "light_curves.")
    assert set(DEPENDENTS) == {key for key in keys if not key.startswith(elsewhere)}


def dependents(described, is_direct):
    """The paper's rules that pass the test, and the rules after them."""
    rules = described["rules"]
    found = {rule for rule in rules if is_direct(rules[rule] | {"name": rule})}
    for rule in rules:  # they are defined in the order of their dependence
        if any({*rules[rule]["input"]} & {*rules[earlier]["output"]} for earlier in found):
            found.add(rule)
    return found & PAPER


@pytest.mark.parametrize("key", DEPENDENTS)
def test_a_key_is_a_setting_of_exactly_its_dependents(described, key):
    assert (
        dependents(described, lambda rule: key in rule["setting"]) | AFTER
        == DEPENDENTS[key] | AFTER
    )


@pytest.mark.parametrize(
    "key, value", [("kink.sweep.reynolds", {"max": "1e7"}), ("two_mode_event.kink_period_s", 90)]
)
def test_a_changed_key_reruns_its_dependents(project, key, value):
    (project / "my.yaml").write_text(yaml.safe_dump({key: value}))
    assert project.pending("--configfile", "my.yaml") == DEPENDENTS[key] | AFTER


def test_two_swapped_values_are_a_change(project):
    swapped = "linear_layer={trapped_kR: 0.01, leaky_kR: 0.5}"
    assert project.pending("--config", swapped) == FIG11 | FIG12 | AFTER


def test_editing_a_formula_reruns_just_what_uses_it(project):
    assert project.pending("--config", "formulas.mine.formula=x^(3*p)") == DENSITY | AFTER


def test_a_rule_that_has_gained_an_output_is_not_trusted(project):
    """As after an upgrade. Snakemake compares no params of a job that lacks a record."""
    project.edit(
        "workflow/rules/profiles.smk",
        "        density=",
        '        new="new.txt",\n        density=',
    )
    assert project.pending("fig01", "--config", "profiles.contrast=5") == DENSITY


def test_keys_of_other_stages_leave_the_paper_alone(project):
    changes = [
        "formulas.idle.formula=x^p",
        "events={profile: sine}",
        "beyond={seed: 1}",
        "calibration={events: 3}",
    ]
    assert project.pending("--config", *changes) == set()


def test_nothing_is_recomputed_without_cause(project):
    assert "Nothing to be done" in project.run("--cores", "all", command=SNAKEMAKE)
    project.pending("--config", "profiles={contrast: 3}")
    project.edit(
        "config/config.yaml", "profiles:", "# A remark.\nseries: {terms: 1.01e2}\nprofiles:"
    )
    project.edit("config/claims.yaml", "numbers:", "# A remark.\nnumbers:")
    for file in [*(project / "src").rglob("*.py"), *(project / "workflow/rules").iterdir()]:
        file.touch()
    (project / "src/flareseis/errors.py~").write_text("an editor's backup")
    assert project.jobs() == []


def test_a_changed_measurement_and_back(project):
    before = project.outputs()
    printed = project.run("two_mode_inversion", "-C", "two_mode_event={kink_damping_time_s: 3e2}")
    assert "two_mode_inversion: changed setting two_mode_event.kink_damping_time_s" in printed
    assert "two_mode_event.kink_damping_time_s = 300 (paper: 250)" in printed
    assert project.table("inversion/two_mode").kink_damping_time_s.item() == pytest.approx(300)
    assert project.jobs("two_mode_inversion") == ["two_mode_inversion"]
    assert project.outputs() == before
    assert project.pending() == set()


@pytest.mark.parametrize(
    "file, expected",
    [
        ("src/flareseis/modes/frobenius.py", FIG11 | FIG12 | AFTER),
        ("src/flareseis/modes/resistive/branch.py", SWEEP | SATURATED | CURVE | TWO_MODE | AFTER),
        ("src/flareseis/modes/time_dependent.py", TIME_DEPENDENT | AFTER),
        ("src/flareseis/io/figures.py", FIGURES | {"report"}),
        ("src/flareseis/timeseries/fit.py", set()),
        ("workflow/scripts/fig09_kink_reynolds.py", {"fig09", "report"}),
        ("workflow/scripts/audit/checks/kink.py", AFTER),
        ("workflow/templates/report.html", {"report"}),
    ],
)
def test_a_file_is_in_the_receipts_of_exactly_the_rules_that_use_it(
    small, described, file, expected
):
    receipts = {rule: small.receipt(rule) for rule in PAPER}
    users = {rule for rule in PAPER if file in receipts[rule]["code"] | receipts[rule]["input"]}
    assert (ROOT / file).exists()
    assert dependents(described, lambda rule: rule["name"] in users) == expected


def test_an_edited_figure_script_redraws_that_figure_alone_whatever_its_date(project):
    script = "workflow/scripts/fig09_kink_reynolds.py"
    project.edit(script, "ideal quasi-mode", "ideal mode")
    os.utime(project / script, (0, 0))
    assert project.pending() == {"fig09", "report"}


def test_a_rule_that_names_another_script_reruns(project):
    project.edit("workflow/rules/kink.smk", "fig09_kink_reynolds.py", "fig10_kink_steepness.py")
    assert project.pending() == {"fig09", "report"}


def test_another_version_of_a_library_reruns_what_imported_it(project):
    (file,) = project.path.glob(".snakemake/flareseis/jobs/fig09-*/receipt.json")
    project.edit(file, '"matplotlib": "', '"matplotlib": "0.')
    assert "fig09: changed library matplotlib" in project.run("--dry-run")


def test_an_edited_module_is_run_and_named_and_a_partial_run_says_what_it_left(project):
    project.edit("workflow/scripts/density_profiles.py", "linspace(0, reach,", "linspace(0, 2,")
    printed = project.run("density_profiles")
    assert "density_profiles: changed code workflow/scripts/density_profiles.py" in printed
    assert "Out of date: the audit and the report" in printed
    assert "printed numbers" not in printed
    assert project.table("profiles/density").r_over_R.max() == 2
    assert project.pending() == {"fig01"} | AFTER


def test_lost_metadata_hides_no_change_and_costs_no_rerun(project):
    table = "results/profiles/density.csv"
    shutil.rmtree(project / ".snakemake/metadata")
    assert project.pending("--config", "profiles.profile=power") == DENSITY | AFTER
    assert project.pending(table) == set()


def test_narrowed_triggers_hide_no_change(project):
    narrowed = "--rerun-triggers", "mtime", "--config", "profiles.contrast=5"
    assert project.pending(*narrowed) == DENSITY | AFTER


def test_a_report_made_from_tables_that_were_held_back_says_so(project):
    printed = project.run("--allowed-rules", "all", "report", "--config", "profiles.contrast=5")
    assert "Out of date: the audit and the report" in printed
    page = (project / "results/report.html").read_text("utf-8")
    assert "<code>figures/fig01_profiles.png</code>" in page


def test_a_sweep_of_earlier_settings_is_not_offered_as_current(project):
    sweep = "sweep={kink_damping_time_s: [250]}"
    assert "Sweep:" in project.run("sweep", "--config", sweep)
    printed = project.run("fig01", "--config", sweep, "two_mode_event.radius_km=3900")
    assert "Sweep:" not in printed
    assert "Out of date: the sweep" in printed
    project.edit("results/sweep/points/kink_damping_time_s/250.0.csv", "solved", "edited")
    assert project.pending("sweep", "--config", sweep) == {"sweep_point", "sweep_table", "sweep"}


def test_queries_in_a_fresh_clone_change_no_date(project):
    shutil.rmtree(project / ".snakemake")
    dates = {name: (project / name).stat().st_mtime_ns for name in project.outputs()}
    for query in ("-n", "--summary", "--list-target-rules"):
        project.run(query)
    assert {name: (project / name).stat().st_mtime_ns for name in dates} == dates


def test_a_clone_or_a_folder_without_records_computes_everything(project):
    shutil.rmtree(project / ".snakemake")
    assert project.pending() == PAPER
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
    project.run("results/inversion/table1.csv")
    assert list(project.table("inversion/table1").steepness) == [4, 7, 8]


def test_a_result_edited_by_hand_is_noticed_and_replaced(project):
    before = project.outputs()
    table = project / "results/inversion/table1.csv"
    stamp = table.stat().st_mtime_ns
    project.edit("results/inversion/table1.csv", "103.8", "104.0")
    os.utime(table, ns=(stamp, stamp))
    assert "table1.csv is not as computed" in project.run("audit")
    assert project.outputs() == before


def test_a_fresh_date_does_not_hide_that_a_figure_is_behind_its_table(project):
    project.run("density_profiles", "--config", "profiles.contrast=5")
    for file in [*(project / "figures").glob("fig01*"), project / "results/benchmarks/fig01.tsv"]:
        file.touch()
    assert project.pending("fig01", "--config", "profiles.contrast=5") == {"fig01"}


@pytest.mark.parametrize("years", [-1, 1])
def test_a_restored_figure_is_drawn_again_whatever_its_date(project, years):
    before, date = project.outputs(), time.time() + years * 3e7
    shutil.rmtree(project / ".snakemake/metadata")
    shutil.copy(ROOT / "figures/fig01_profiles.png", project / "figures")
    for file in [*(project / "figures").glob("fig01*"), project / "results/benchmarks/fig01.tsv"]:
        os.utime(file, (date, date))
    assert project.jobs("fig01") == ["fig01"]
    assert project.outputs() == before


def test_an_edit_that_is_undone_after_a_dry_run_costs_no_rerun(project):
    project.edit("src/flareseis/modes/frobenius.py", "import numpy", "import  numpy")
    assert project.pending() == FIG11 | FIG12 | AFTER
    project.edit("src/flareseis/modes/frobenius.py", "import  numpy", "import numpy")
    assert project.pending() == set()


def test_named_targets(unbuilt):
    assert unbuilt.pending("fig09", "inversion", "series") == (
        SWEEP | SINGLE | CURVE | TWO_MODE | FIG11 | FIG12
    ) - {"plateau_figure", "harmonic_inversion"}
    assert unbuilt.pending("audit") == PAPER - FIGURES - {"report"}
    assert {file.name for file in unbuilt.path.iterdir()}.isdisjoint({"results", "figures"})

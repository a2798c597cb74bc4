"""Variants of the paper's settings, good and bad."""

import pytest
from throwaway import SNAKEMAKE, Project


def test_a_variant_goes_to_its_own_folder(project):
    before = project.outputs()
    variant = "output_dir: my variant\nprofiles:\n  steepness: [1, 2, 3, 4, 5, 6, 7, 8, 1e2]\n"
    (project / "my.yaml").write_text(variant, encoding="utf-16")
    project.run("fig01", "--configfile", "my.yaml")
    assert (project / "my variant/figures/fig01_profiles.png").exists()
    assert "\n100,100," in (project / "my variant/results/profiles/density.csv").read_text()
    assert project.outputs() == before


def test_settings_on_the_command_line_are_merged(project):
    before = project.outputs()
    (project / "one.yaml").write_text("profiles: {contrast: 7, steepness: [9]}")
    (project / "two.yaml").write_text("output_dir: ignored")
    project.run(
        *("density_profiles", "--config", "output_dir=2013_05_14", "--configfile", "one.yaml"),
        *("--config", "profiles.steepness=[2,3]", "--configfile=two.yaml"),
    )
    table = Project(project / "2013_05_14").table("profiles/density")
    assert (set(table.contrast), set(table.steepness)) == ({7}, {2, 3})
    assert project.outputs() == before
    misplaced = project.run("--config", "profiles.contrast=5", "fig01", succeeds=False)
    assert "a target goes before --config" in misplaced


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8"])
def test_the_config_file_is_read_as_written_where_yaml_would_guess(unbuilt, encoding):
    (unbuilt / "config/config.yaml").write_text("output_dir: 010\n", encoding=encoding)
    planned = unbuilt.run("--dry-run", "density_profiles", command=SNAKEMAKE)
    assert "output: 010/results/profiles/density.csv" in planned


def test_departures_void_only_the_claims_that_depend_on_them(paper, tmp_path):
    project = paper.copy(tmp_path / "copy")
    project.run(
        "--config",
        "single_mode_event={period_s: 5, table_steepness: [1, 2.5, 4, 6.5, 9, 12, 20, 30, 100]}",
        "two_mode_event={kink_period_s: 90}",
    )
    expected = paper.verdicts()
    voided = [name for name in expected if "alfven_time" in name and name[:4] in ("tabl", "step")]
    voided += ["table1.contrast.mu60", "inversion.kink_period_near_measured"]
    assert project.verdicts() == expected | dict.fromkeys(voided, "not applicable")
    times = [p.table("audit/claims").set_index("id").computed for p in (project, paper)]
    assert (times[0] / times[1])["step.alfven_time"] == pytest.approx(5 / 4.3)
    report = (project / "results/report.html").read_text(encoding="utf-8")
    assert "<td><code>single_mode_event.period_s</code></td><td>4.3</td><td>5</td>" in report


def test_shrunken_lists_leave_no_false_verdict(small):
    verdicts = small.verdicts()
    assert verdicts["table1.alfven_time.mu4"] == "reproduced"
    for untestable in (
        "table1.contrast.mu1",
        "two_mode.steepness",
        "layers.width.max",
        "dispersion.times_rise_with_steepness",
        "kink.frequency_rises_with_contrast",
    ):
        assert verdicts[untestable] == "not applicable"
    assert verdicts["kink.plateau_is_resonant_absorption"] == "holds"
    assert "fails" not in verdicts.values()


def test_a_loop_without_a_plateau_is_a_counterexample_and_is_shown(small):
    claims = small.table("audit/statements").set_index("id")
    plateau, neighbour = (
        claims.loc["kink.plateau"],
        claims.loc["kink.plateau_is_resonant_absorption"],
    )
    assert plateau.verdict == "holds in part"
    assert "no plateau at all for μ = 1." in plateau.evidence
    assert "μ 14.1 to 200" in neighbour.tested_on
    assert neighbour.not_computed == "1 of 3: contrast 10, μ 1, kR 0.314 (no plateau)"


@pytest.mark.parametrize(
    "config, words",
    [
        ("serie: {terms: 5}", ["unknown key serie", "Did you mean series?"]),
        ("series: {terms: [", ["my.yaml", "line"]),
        ("formulas: {idle: {formula: 1 - x^p}}", ["formulas.idle", "p = 1"]),
        ("two_mode_event: {kink_damping_time_s: 1}", ["no loop can", "1 s is out of reach"]),
    ],
)
def test_bad_config_stops_before_any_job(small, project, config, words):
    (project / "my.yaml").write_text(config)
    message = project.run("--configfile", "my.yaml", succeeds=False)
    assert message.startswith("Error") and message.count("Error") == 1
    assert all(word in message for word in words), message
    assert project.outputs() == small.outputs()


def test_plain_snakemake_gives_the_same_message(project):
    message = project.run(
        "-c1", "--config", "pulse={contrast: 1}", command=SNAKEMAKE, succeeds=False
    )
    assert "pulse.contrast is 1, but must be a number above 1" in message


def test_a_damaged_table_that_is_not_computed_again_is_named_and_not_judged(project):
    (project / "results/kink/saturated.csv").write_text("method,contrast\nresistive,1")
    project.edit("results/inversion/table1.csv", "103.8", "104.0")
    printed = project.run("--allowed-rules", "audit", "report", "all", "--forcerun", "audit")
    verdicts = project.verdicts()
    assert verdicts["kink.plateau_is_resonant_absorption"] == "not applicable"
    assert verdicts["table1.contrast.mu4"] == "not applicable"
    assert verdicts["step.contrast"] == verdicts["table1.alfven_time.mu4"]  # of the same job
    assert verdicts["leaky.omega_imag"] == "differs"
    assert "Out of date: the audit" in printed
    for page in ("audit/tally.txt", "report.html"):
        assert "results/kink/saturated.csv" in (project / "results" / page).read_text("utf-8")

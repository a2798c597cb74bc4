"""What Snakemake documents works here too."""

import re
import shlex
import shutil
import sys

from throwaway import LAUNCH, ROOT, SNAKEMAKE, Project

IMPORTER = """\
module seismology:
    snakefile: "../a project/Snakefile"
    config: {"profiles": {"contrast": 8}}
    prefix: "guo"

use rule * from seismology as guo_*
"""
OWN_RULE = """
rule mine:
    output: "mine.txt"
    params: twice=2 * config["kink"]["sweep"]["reynolds"]["max"]
    shell: "echo {params.twice} > {output}"
"""


def test_forcing_a_rule_reruns_what_follows(project):
    jobs = project.jobs("--dry-run", "-R", "trapped_pulse", command=SNAKEMAKE)
    assert jobs == ["audit", "fig05", "fig06", "report", "trapped_pulse"]


def test_forcing_a_job_in_a_copied_output_folder_leaves_the_original_alone(project):
    shutil.copytree(project / "results", project / "copy/results")
    original = project / "results/profiles/density.csv"
    before = original.stat().st_mtime_ns
    project.run("-f", "density_profiles", "--config", "output_dir=copy", "profiles.contrast=5")
    assert set(Project(project / "copy").table("profiles/density").contrast) == {5}
    assert original.stat().st_mtime_ns == before


def test_touch_accepts_changed_settings_and_an_edited_file(project):
    project.edit("config/config.yaml", "steepness: [3]", "steepness: [8]")
    project.edit("results/inversion/table1.csv", "103.8", "104.0")
    before = project.outputs()
    with (project / "Snakefile").open("a") as file:
        file.write("\nonsuccess:\n    print('my own handler')\n")
    project.run("--touch", "--dry-run", command=SNAKEMAKE)
    assert "single_mode_inversion" in project.pending()
    project.run("--touch", command=SNAKEMAKE)
    assert project.jobs(command=SNAKEMAKE) == []
    assert project.outputs() == before
    project.edit("results/inversion/table1.csv", "104.0", "105.0")
    assert "single_mode_inversion" in project.pending()


def test_another_working_directory(unbuilt, tmp_path):
    elsewhere = Project(tmp_path / "elsewhere")
    unbuilt.run("density_profiles", "-d", elsewhere.path, "--config", "profiles.contrast=6")
    assert set(elsewhere.table("profiles/density").contrast) == {6}
    assert not (unbuilt / "results").exists()
    assert not (unbuilt / ".snakemake").exists()


def test_import_as_a_module(unbuilt, tmp_path):
    importer = Project(tmp_path / "importer")
    importer.path.mkdir()
    (importer / "Snakefile").write_text(IMPORTER)
    assert importer.jobs("guo_density_profiles", command=SNAKEMAKE) == ["guo_density_profiles"]
    assert set(Project(importer / "guo").table("profiles/density").contrast) == {8}
    planned = importer.jobs("--dry-run", "guo_events", command=SNAKEMAKE)
    assert {"guo_audit", "guo_report", "guo_gather_events"} <= set(planned)
    assert "guo_density_profiles" not in planned
    importer.edit("guo/results/profiles/density.csv", "contrast", "edited")
    assert importer.jobs("-n", "guo_density_profiles", command=SNAKEMAKE) != []
    importer.edit("Snakefile", '"contrast": 8', '"contrast": 9')
    importer.run("--touch", "guo_density_profiles", command=SNAKEMAKE)
    assert importer.jobs("guo_density_profiles", command=SNAKEMAKE) == []


def test_a_rule_of_ones_own_reads_the_config_with_numbers_as_numbers(unbuilt):
    with (unbuilt / "Snakefile").open("a") as file:
        file.write(OWN_RULE)
    unbuilt.run("mine", "--config", "kink.sweep.reynolds.max=1e3")
    assert float((unbuilt / "mine.txt").read_text()) == 2000


def test_the_report_has_the_captions_and_the_config(project):
    project.run("--report", "snakemake.html", command=SNAKEMAKE)
    report = (project / "snakemake.html").read_text(encoding="utf-8")
    assert "Density across the loop" in report
    assert "table_steepness: [4.0, 7.0]" in report


def test_lint_misses_only_the_conda_lines(unbuilt):
    """Jobs run under the Python that runs Snakemake, so no rule names an environment."""
    lints = re.findall(r"\* (.*)", unbuilt.run("--lint", command=SNAKEMAKE, succeeds=False))
    assert set(lints) == {"Specify a conda environment or container for each rule.:"}


def test_the_users_choice_of_cores_is_kept(unbuilt):
    (unbuilt / "mine").mkdir()
    (unbuilt / "mine/config.yaml").write_text("cores: 7\n")
    (unbuilt / "Snakefile").write_text('rule mine:\n    shell: "echo cores={workflow.cores}"')
    assert "cores=5" in unbuilt.run("-j", "5")
    assert "cores=7" in unbuilt.run("--profile", "mine")


def test_output_into_a_pipe(unbuilt):
    def piped(arguments):
        return unbuilt.run("-c", f"{shlex.join(LAUNCH)} {arguments}", command=["bash"])

    graph = piped("--dag 2>/dev/null")
    assert graph.startswith("digraph")
    assert graph.rstrip().endswith("}")
    assert "Error" not in piped("--dry-run | head -n 1")
    assert piped("density_profiles | head -n 1") == "Running 1 job.\n"
    assert (unbuilt / "results/profiles/density.csv").exists()


def test_a_failure_ends_with_its_cause(unbuilt):
    failing = '    raise OSError("the disk is full")\n    r = np.linspace'
    unbuilt.edit("workflow/scripts/density_profiles.py", "    r = np.linspace", failing)
    printed = unbuilt.run("fig01", succeeds=False).splitlines()
    assert "density_profiles failed (results/logs/density_profiles.log):" in printed
    assert printed[-1] == "Error: the disk is full"


def test_a_rules_log_has_its_settings_and_its_time(small):
    log = (small / "results/logs/kink_sweep.log").read_text(encoding="utf-8")
    assert "kink.sweep.steepness: [1.0, 30.0]" in log
    assert re.search(r"^Took [\d.]+ s", log, re.MULTILINE)


def test_a_config_file_is_found_where_the_command_is_typed_and_else_in_the_folder(unbuilt):
    home = Project(unbuilt.path.parent)
    reproduce = [sys.executable, "-m", "flareseis", "reproduce", unbuilt.path.name, "-n", "fig01"]
    (home / "my.yaml").write_text("output_dir: here")
    (unbuilt / "my.yaml").write_text("output_dir: there")
    assert "output: here/figures" in home.run("--configfile", "my.yaml", command=reproduce)
    (home / "my.yaml").unlink()
    assert "output: there/figures" in home.run("--configfile", "my.yaml", command=reproduce)


def test_every_computing_rule_names_a_script_and_every_script_has_a_rule(described):
    scripts = {rule["script"] for rule in described["rules"].values() if rule["output"]}
    shipped = {f"workflow/scripts/{file.name}" for file in (ROOT / "workflow/scripts").glob("*.py")}
    # One is for users' earlier rules, and the rules of the other are made in a loop.
    assert shipped - scripts == {"workflow/scripts/call.py", "workflow/scripts/draw_events.py"}
    assert scripts <= shipped


def test_a_rule_must_give_settings_its_own_name(unbuilt):
    unbuilt.edit("workflow/rules/kink.smk", 'settings("fig10")', 'settings("fig09")')
    assert "two rules call settings('fig09'" in unbuilt.run("-n", succeeds=False)


def test_only_documented_parts_of_snakemakes_workflow_are_used():
    files = [ROOT / "Snakefile", *(ROOT / "workflow").rglob("*.smk"), *ROOT.glob("[sw]*/**/*.py")]
    code = "".join(file.read_text(encoding="utf-8") for file in files)
    assert set(re.findall(r"(?<![/\w])workflow\.(\w+)", code)) == {"snakefile"}
    imported = set(re.findall(r"^ *(?:from|import) snakemake\.(\w+)", code, re.MULTILINE))
    assert imported == {"exceptions", "io", "logging", "utils"}

"""Folders made by `flareseis reproduce` keep working with every later release."""

import json
import sys
import tarfile

import pytest
from throwaway import ROOT, SNAKEMAKE, Project

from audit.judge import judge_statement
from flareseis.errors import InputError
from flareseis.pipeline.launcher import folder
from flareseis.pipeline.launcher.folder import lay_out

# With -E the installed release runs, and not the source that an old folder holds.
REPRODUCE = [sys.executable, "-E", "-m", "flareseis", "reproduce", "."]

# As the manual of format version 3 has them.
EARLIER_FUNCTION = """\
import pandas as pd

from flareseis.modes.ideal.solver import cutoff_wavenumber
from flareseis.pipeline.task import Task
from flareseis.profiles import Step


def tabulate(task: Task) -> None:
    contrast = task.values("kink.saturated.contrasts")
    table = pd.DataFrame({"contrast": contrast, "kR": cutoff_wavenumber(Step(), contrast)})
    task.write("cutoffs", table)
"""
EARLIER_RULE = """\
rule step_cutoff:
    output:
        cutoffs="<results>/dispersion/step_cutoffs.csv",
    log:
        "<logs>/step_cutoff.log",
    benchmark:
        "<benchmarks>/step_cutoff.tsv"
    params:
        *uses("tables.cutoff:tabulate", "kink.saturated.contrasts"),
    script:
        "../scripts/call.py"
"""


@pytest.fixture
def version_1(tmp_path):
    with tarfile.open(ROOT / "tests/samples/version_1/folder.tar.gz") as archive:
        archive.extractall(tmp_path / "old", filter="data")
    return Project(tmp_path / "old")


def test_a_folder_of_version_1_is_upgraded_on_its_next_run(version_1):
    version_1.edit("config/config.yaml", "contrast: 100", "contrast: 50")
    version_1.edit("workflow/rules/kink.smk", "minutes=60", "minutes=99")
    (version_1 / "workflow/rules/mine.smk").write_text("# Mine.\n")
    config, results = (version_1 / "config/config.yaml").read_bytes(), version_1.outputs()
    assert "flareseis reproduce ." in version_1.run("-n", command=SNAKEMAKE, succeeds=False)

    printed = version_1.run("density_profiles", command=REPRODUCE)
    assert printed.count("Set aside") == 1
    assert "workflow/rules/kink.smk as set-aside-1/workflow/rules/kink.smk" in printed
    assert "minutes=99" in (version_1 / "set-aside-1/workflow/rules/kink.smk").read_text()
    assert (version_1 / "workflow/rules/mine.smk").exists()
    assert not (version_1 / "workflow/rules/jobs.smk").exists()
    assert (version_1 / "config/config.yaml").read_bytes() == config
    assert {k: v for k, v in results.items() if ".state" not in k}.items() < (
        version_1.outputs().items()
    )
    assert set(version_1.table("profiles/density").contrast) == {50}
    assert lay_out(version_1.path) == []


def test_edited_claims_of_version_1_are_kept_and_still_judged(version_1, paper):
    version_1.edit("config/claims.yaml", '"182.0"', '"183.0"')
    lay_out(version_1.path)
    claims = version_1.describe()["claims"]
    assert claims["numbers"][0]["published"] == "183.0"
    verdicts = [judge_statement(claim, paper.table)["verdict"] for claim in claims["statements"]]
    assert len(verdicts) == 44
    # These claims name no printed range as narrow, so that of l/R is held to our threshold.
    assert [verdict for verdict in verdicts if verdict != "holds"] == ["holds in part"]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_claims_of_each_release_make_an_audit_and_a_report(paper, tmp_path, version):
    project = paper.copy(tmp_path / "copy")
    with tarfile.open(ROOT / f"tests/samples/version_{version}/folder.tar.gz") as archive:
        (name,) = (name for name in archive.getnames() if name.endswith("config/claims.yaml"))
        (project / "config/claims.yaml").write_bytes(archive.extractfile(name).read())
    project.run()
    assert not {"fails", "not applicable"} & set(project.verdicts().values())
    assert "The main result stands" in (project / "results/report.html").read_text("utf-8")


def test_a_folder_of_version_2_keeps_its_config_and_follows_it(tmp_path):
    with tarfile.open(ROOT / "tests/samples/version_2/folder.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    old = Project(tmp_path)
    old.edit("config/config.yaml", "contrast: 100", "contrast: 50")
    old.edit("config/claims.yaml", '"182.0"', '"183.0"')
    kept = {file: file.read_bytes() for file in (old / "config").iterdir()}
    assert "Upgraded" in old.run("density_profiles", command=REPRODUCE)
    assert {file: file.read_bytes() for file in kept} == kept
    assert set(old.table("profiles/density").contrast) == {50}
    assert len(old.describe()["claims"]["statements"]) == 48


def test_an_edit_stays_until_a_release_changes_that_file(tmp_path, monkeypatch):
    release = {name: tmp_path / name for name in ("same", "changed", "dropped")}
    for file in release.values():
        file.write_text("first")
    monkeypatch.setattr(folder, "_shipped_files", release.items)
    made = tmp_path / "made"
    assert lay_out(made) == []
    (made / "same").write_text("mine")
    (made / "changed").write_text("mine too")
    assert lay_out(made) == []

    release["changed"].write_text("second")
    del release["dropped"]
    assert "Set aside your edited changed" in lay_out(made)[-1]
    contents = [(made / name).read_text() for name in ("same", "changed", "set-aside-1/changed")]
    assert contents == ["mine", "second", "mine too"]
    assert not (made / "dropped").exists()


def test_a_faulty_manifest_touches_nothing_outside_the_folder(version_1, tmp_path):
    lay_out(version_1.path)
    (tmp_path / "thesis.tex").write_text("mine")
    manifest = version_1 / "workflow/manifest.json"
    manifest.write_text(json.dumps({"../thesis.tex": "0", str(tmp_path / "thesis.tex"): "0"}))
    lay_out(version_1.path)
    assert (tmp_path / "thesis.tex").read_text() == "mine"
    manifest.write_text("{")
    with pytest.raises(InputError, match="is damaged"):
        lay_out(version_1.path)


def test_a_checkout_is_left_to_git(unbuilt):
    unbuilt.edit("Snakefile", "Guo", "Mine: Guo")
    assert lay_out(unbuilt.path) == []
    assert not (unbuilt / "workflow/manifest.json").exists()


def test_a_folder_of_version_3_keeps_its_config_and_the_rule_that_its_user_added(tmp_path):
    with tarfile.open(ROOT / "tests/samples/version_3/folder.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    old = Project(tmp_path)
    old.edit("config/config.yaml", "contrast: 100", "contrast: 50")
    old.edit("config/claims.yaml", '"182.0"', '"183.0"')
    (old / "src/flareseis/pipeline/tables").mkdir(parents=True, exist_ok=True)
    (old / "src/flareseis/pipeline/tables/cutoff.py").write_text(EARLIER_FUNCTION)
    (old / "workflow/rules/cutoff.smk").write_text(EARLIER_RULE)
    old.edit("Snakefile", "# Include", 'include: "workflow/rules/cutoff.smk"\n# Include')
    old.edit("workflow/manifest.json", '"Snakefile": "', '"Snakefile": "since changed')
    kept = {file: file.read_bytes() for file in (old / "config").iterdir()}

    assert "Upgraded" in old.run("density_profiles", "step_cutoff", command=REPRODUCE)
    assert {file: file.read_bytes() for file in kept} == kept
    assert set(old.table("profiles/density").contrast) == {50}
    cutoffs = old.table("dispersion/step_cutoffs")
    assert list(cutoffs.kR) == pytest.approx(list(2.404826 / (cutoffs.contrast - 1) ** 0.5))
    assert old.pending("step_cutoff") == set()
    assert old.pending("step_cutoff", "--config", "kink.saturated.contrasts=[3]") == {"step_cutoff"}
    old.edit("src/flareseis/pipeline/tables/cutoff.py", '"kR"', '"cutoff"')
    assert old.pending("step_cutoff") == {"step_cutoff"}
    described = old.describe()
    assert len(described["claims"]["statements"]) == 49
    assert list(described["rules"]["step_cutoff"]["setting"]) == ["kink.saturated.contrasts"]

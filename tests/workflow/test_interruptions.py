"""Ctrl-C, kill -9 and a second run at the same time."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import psutil
import pytest
from throwaway import LAUNCH, SNAKEMAKE

# Makes the job stop with half a table written, for as long as the file `pause` exists.
PAUSING = """\
    import pathlib, time
    task.write_text("density", "contrast,steep")
    pathlib.Path("paused").touch()
    while pathlib.Path("pause").exists():
        time.sleep(0.05)
    r = np.linspace"""


@pytest.fixture
def start_paused(project):
    project.edit("workflow/scripts/density_profiles.py", "    r = np.linspace", PAUSING)
    (project / "pause").touch()
    started = []

    def start(command):
        run = subprocess.Popen(
            [*command, "density_profiles", "--cores", "1"],
            cwd=project.path,
            env=project.environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            # A test run started in the background would pass on its deafness to Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(run)
        deadline = time.monotonic() + 120
        while not (project / "paused").exists():
            assert run.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return run

    yield start
    (project / "pause").unlink(missing_ok=True)
    for run in started:
        run.wait(60)


def kill_with_children(run):
    for process in [psutil.Process(run.pid), *psutil.Process(run.pid).children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.mark.parametrize("how", ["ctrl-c", "kill all", "kill all, lose records", "kill snakemake"])
def test_the_next_run_finishes_with_the_same_results(small, project, start_paused, how):
    run = start_paused(SNAKEMAKE if how == "kill snakemake" else LAUNCH)
    if how == "ctrl-c":
        os.killpg(run.pid, signal.SIGINT)
    elif how == "kill snakemake":
        run.kill()
    else:
        kill_with_children(run)
    assert run.wait(60) != 0
    if "lose records" in how:
        shutil.rmtree(project / ".snakemake")
    (project / "pause").unlink()
    project.run("density_profiles")
    assert project.outputs() == small.outputs()


def test_a_second_run_is_refused_and_disturbs_nothing(small, project, start_paused):
    run = start_paused(SNAKEMAKE)
    printed = project.run("fig01", "--config", "profiles.contrast=5", succeeds=False)
    assert "another run is alive" in printed and "--unlock" not in printed
    (project / "pause").unlink()
    assert run.wait(60) == 0
    assert project.outputs() == small.outputs()


def test_a_job_whose_source_was_edited_while_it_ran_is_repeated(project, start_paused):
    run = start_paused(LAUNCH)
    project.edit("src/flareseis/arrays.py", "import numpy", "# An edit.\nimport numpy")
    (project / "pause").unlink()
    assert run.wait(60) == 0
    assert "changed during the run" in (project / "results/logs/density_profiles.log").read_text()
    assert project.pending("density_profiles") == {"density_profiles"}


def test_planning_a_running_job_again_costs_no_rerun(project, start_paused):
    """A cluster job reads the Snakefile again, and so does a dry run beside a live one."""
    run = start_paused(LAUNCH)
    project.run("--dry-run", "--ignore-incomplete", "density_profiles")
    (project / "pause").unlink()
    assert run.wait(60) == 0
    assert project.pending("density_profiles") == set()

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
    project.edit("src/flareseis/pipeline/tables/profiles.py", "    r = np.linspace", PAUSING)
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
    assert "fig01" in project.jobs("fig01")
    assert project.outputs() == small.outputs()


def test_a_live_runs_lock_is_respected(small, project, start_paused):
    run = start_paused(SNAKEMAKE)
    assert "cannot be locked" in project.run("fig01", succeeds=False)
    (project / "pause").unlink()
    assert run.wait(60) == 0
    assert project.outputs() == small.outputs()


def test_source_edited_during_a_job_leaves_no_result(project, start_paused):
    run = start_paused(LAUNCH)
    project.edit("src/flareseis/arrays.py", "import numpy", "# An edit.\nimport numpy")
    (project / "pause").unlink()
    assert run.wait(60) != 0
    assert "changed during the run" in (project / "results/logs/density_profiles.log").read_text()
    assert not (project / "results/profiles/density.csv").exists()

"""Run Snakemake with a short account of its progress, recovering from a killed run."""

import contextlib
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from snakemake.logging import logger

from flareseis.pipeline import OVERRIDES, locks, python_path_is_plain
from flareseis.pipeline.launcher import wait_for
from flareseis.pipeline.launcher.arguments import Request, read_command_line
from flareseis.pipeline.launcher.progress import Progress, say
from flareseis.pipeline.launcher.summary import summary
from flareseis.pipeline.planner import Planner
from flareseis.pipeline.project import plain_errors
from flareseis.pipeline.receipts import STATE, fingerprint, write_json

_LOG = "results/logs/snakemake.log"
_LAST_LINES = 15  # of the log, where no job's own log has the cause of a failure


def main() -> int:
    if not python_path_is_plain() and (status := _run_through_a_link()) is not None:
        return status
    with plain_errors():
        request = read_command_line()
        if request.overrides:
            file = request.workdir / STATE / "configs" / f"{fingerprint(request.overrides)}.json"
            write_json(file, request.overrides)
            os.environ[OVERRIDES] = str(file)
        another_run_is_alive = _unlock_unless_alive(request.workdir)
    if request.full_log:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # end quietly if `head` has had enough
        return 0 if _snakemake(request) else 1

    progress = Progress()
    logger.addFilter(progress)
    with tempfile.TemporaryFile("w+", errors="replace") as captured:
        with _standard_error_to(captured):
            succeeded = _snakemake(request)
        captured.seek(0)
        log = captured.read()
    if another_run_is_alive and "LockException" in log:
        sys.exit(f"Error: another run is alive in {request.workdir}. Let it finish, or stop it.")
    if not progress.ran:
        sys.stderr.write(log)
        return 0 if succeeded else 1

    if hasattr(Planner, "latest"):  # another Snakefile has no summary
        with contextlib.chdir(request.workdir), plain_errors():
            file = Path(Planner.latest.settings["output_dir"]).expanduser() / _LOG
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(log, encoding="utf-8")
            say(f"Full log: {file}", *summary(Planner.latest))
    if not succeeded:
        causes = progress.causes_of_failure(request.workdir) or log.splitlines()[-_LAST_LINES:]
        print(*causes, sep="\n", file=sys.stderr)
    return 0 if succeeded else 1


def _snakemake(request: Request) -> bool:
    """`python -m snakemake`, in this process so that the summary can ask the planner.

    A Snakefile's plain message ends the launcher too, without Snakemake's preamble.
    """
    sys.argv[1:] = request.snakemake_arguments
    try:
        runpy.run_module("snakemake", run_name="__main__")
    except SystemExit as stop:
        if isinstance(stop.code, str):
            raise
        return not stop.code
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return False
    return True


def _run_through_a_link() -> int | None:
    """Start again under a plain name for the same environment, if there can be one."""
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder, "environment")
        link.symlink_to(sys.prefix)
        python = link / os.path.relpath(sys.executable, sys.prefix)
        if not python_path_is_plain(str(python)):
            return None
        return wait_for([str(python), "-m", "flareseis.pipeline.launcher", *sys.argv[1:]])


@contextlib.contextmanager
def _standard_error_to(file: IO[str]) -> Iterator[None]:
    """For the jobs too, which inherit it."""
    terminal = os.dup(2)
    os.dup2(file.fileno(), 2)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(terminal, 2)


def _unlock_unless_alive(workdir: Path) -> bool:
    """Whether another run is alive. If none is, the lock that a killed one left is removed."""
    with locks.alone(workdir / locks.RUN_LOCK, wait=False) as no_live_run:
        was_killed = no_live_run and any(workdir.glob(".snakemake/locks/*"))
        if was_killed:
            print("The last run was killed. Waiting for its jobs, then unlocking.", file=sys.stderr)
            with (
                locks.alone(workdir / locks.JOB_LOCK, wait=True),
                tempfile.NamedTemporaryFile() as f,
            ):
                # An empty Snakefile, since ours would wait for the lock that is held here.
                unlock = ["--unlock", "--snakefile", f.name, "--directory", str(workdir)]
                subprocess.run([sys.executable, "-m", "snakemake", *unlock], capture_output=True)
    return not no_live_run

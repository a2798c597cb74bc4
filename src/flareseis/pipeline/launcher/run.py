"""Run Snakemake with a short account of its progress, recovering from a killed run."""

import contextlib
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from snakemake.cli import args_to_api
from snakemake.exceptions import print_exception
from snakemake.logging import logger

from flareseis.pipeline import locks
from flareseis.pipeline.launcher.arguments import Request, read_command_line
from flareseis.pipeline.launcher.progress import Progress, say
from flareseis.pipeline.launcher.summary import summary
from flareseis.pipeline.project import plain_errors
from flareseis.pipeline.reruns import Records

_LOG = "results/logs/snakemake.log"
_LAST_LINES = 15  # of the log, where no job's own log has the cause of a failure


def main() -> int:
    with plain_errors():
        request = read_command_line()
        with contextlib.chdir(request.workdir):
            _clear_dead_run()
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
    if not progress.ran:
        sys.stderr.write(log)
        return 0 if succeeded else 1

    with contextlib.chdir(request.workdir), plain_errors():
        file = Path(request.settings["output_dir"]).expanduser() / _LOG
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(log, encoding="utf-8")
        say(f"Full log: {file}")
        if hasattr(Records, "latest"):  # another Snakefile has no summary
            say(*summary(request.settings))
    if not succeeded:
        causes = progress.causes_of_failure(request.workdir) or log.splitlines()[-_LAST_LINES:]
        print(*causes, sep="\n", file=sys.stderr)
    return 0 if succeeded else 1


def _snakemake(request: Request) -> bool:
    try:
        return bool(args_to_api(request.options, request.parser))
    except SystemExit as stop:  # a Snakefile's plain message
        print(stop.code, file=sys.stderr)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
    except BrokenPipeError:
        say("")
    except Exception as error:
        print_exception(error)
    return False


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


def _clear_dead_run() -> None:
    """Remove Snakemake's lock if no process that could own it is alive."""
    folder = Path(".snakemake/locks")
    if not any(folder.glob("*")):
        return
    with locks.alone(locks.RUN_LOCK, wait=False) as no_live_run:
        if no_live_run:
            print("The last run was killed. Waiting for its jobs, then unlocking.", file=sys.stderr)
            with locks.alone(locks.JOB_LOCK, wait=True):
                shutil.rmtree(folder)

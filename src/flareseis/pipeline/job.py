"""Run the function that a rule names in its params. workflow/scripts/call.py comes here."""

import gc
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.pipeline import locks
from flareseis.pipeline.ingredients import of_kind
from flareseis.pipeline.sources import PACKAGE, digest
from flareseis.pipeline.stamps import stamp
from flareseis.pipeline.task import Task, task_function


def run(job: Any) -> None:
    """`job` is a script's `snakemake` object. The cause of a failure ends the log."""
    locks.hold(locks.JOB_LOCK)
    with Path(job.log[0]).open("w", encoding="utf-8") as log:
        try:
            with redirect_stdout(log), redirect_stderr(log):
                _call(job)
            return
        except (InputError, ModeNotFoundError, OSError) as error:
            cause = f"Error: {error}"
        except KeyboardInterrupt:
            cause = "Interrupted."
        except Exception:
            cause = traceback.format_exc()
        print(cause, file=log)
    sys.exit(cause)


def _call(job: Any) -> None:
    files = dict([*job.input.items(), *job.output.items()])
    task = Task(of_kind("setting", job.params), of_kind("data", job.params), files)
    # Most jobs spend longer on imports than on work, and imports make no garbage.
    gc.disable()
    function = task_function(of_kind("function", job.params)["name"])
    gc.freeze()
    gc.enable()
    function(task)
    for name, planned in of_kind("module", job.params).items():
        if digest(PACKAGE / name) != planned:
            raise InputError(f"{name} was changed during the run; run the workflow again")
    if unused := sorted({*task.settings, *files} - task.used):
        print(f"Declared but not used, a cause of needless reruns: {', '.join(unused)}")
    stamp(job.output, job.input, job.params)

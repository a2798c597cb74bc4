"""Run the function that a rule names in its params. workflow/scripts/call.py comes here."""

import gc
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.pipeline import locks, stamps
from flareseis.pipeline.recipes import recipe_in
from flareseis.pipeline.sources import PACKAGE, digest, is_imported, source_digests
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
    recipe, files = recipe_in(job.params), dict([*job.input.items(), *job.output.items()])
    task = Task(recipe.settings, recipe.data, files)
    sources = source_digests()
    inputs = {Path(file): digest(Path(file)) for file in job.input}
    # Most jobs spend longer on imports than on work, and imports make no garbage.
    gc.disable()
    function = task_function(recipe.function)
    gc.freeze()
    gc.enable()
    function(task)

    modules = list(filter(is_imported, sources))
    libraries = [name for name in stamps.LIBRARIES if name in sys.modules]
    made_from = stamps.ingredients(recipe, job.input, modules, libraries)
    for file, before in (inputs | {PACKAGE / name: sources[name] for name in modules}).items():
        if digest(file) != before:
            raise InputError(f"{file} was changed during the run; run the workflow again")
    if unused := sorted({*task.settings, *files} - task.used):
        print(f"Declared but not used, a cause of needless reruns: {', '.join(unused)}")
    stamps.write_stamps(job.output, made_from)

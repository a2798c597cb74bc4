# A project runs its own source, whichever copy of the package is installed.

import os
import sys
from pathlib import Path

FOLDER = Path(workflow.snakefile).resolve().parents[2]
sys.path[:0] = [str(FOLDER / "src"), str(FOLDER / "workflow/scripts")]

from flareseis.pipeline import OVERRIDES, locks
from flareseis.pipeline.project import Project, prepare_for_jobs

PROJECT = Project(FOLDER)
prepare_for_jobs()
locks.hold(locks.RUN_LOCK)

if OVERRIDES in os.environ:

    envvars:
        OVERRIDES,

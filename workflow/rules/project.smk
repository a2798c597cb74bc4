# A project runs its own source, whichever copy of the package is installed.

import sys
from pathlib import Path

FOLDER = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent.parent
sys.path.insert(0, str(FOLDER / "src"))

from flareseis.pipeline import locks
from flareseis.pipeline.project import Project, pass_python_to_jobs

PROJECT = Project(FOLDER)
pass_python_to_jobs()
locks.hold(locks.RUN_LOCK)

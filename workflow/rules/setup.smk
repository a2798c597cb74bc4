# Read the settings, and start the plan that the stages add their jobs to.

import sys
from pathlib import Path

PROJECT = Path(workflow.basedir)
# A checkout runs its own source, whichever copy of the package is installed.
sys.path.insert(0, str(PROJECT / "src"))

from flareseis.pipeline.session import plain_errors, start

with plain_errors():
    plan = start(PROJECT, overrides=config)

FIGURES = []


def add_figure(name, module, **job):
    """A figure's job is named by its number, such as fig01. Its caption is in workflow/report."""
    files = [f"figures/{name}.png", f"figures/{name}.pdf"]
    caption = PROJECT / "workflow" / "report" / f"{name}.rst"
    text = caption.read_text(encoding="utf-8")
    FIGURES.append({"number": int(name[3:5]), "file": files[0], "caption": text})
    plan.add(name[:5], f"pipeline.figures.{module}:draw", writes=files, **job)
    plan.captions[files[0]] = ("Figures", caption)

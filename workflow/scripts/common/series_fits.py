"""Keep the fit to a series as JSON, with its figure."""

import json

from common.figures import figure_job
from flareseis.pipeline.task import Task
from flareseis.timeseries.result import SeriesFit


def write_fit(task: Task, found: SeriesFit) -> None:
    task.write_text("fit", json.dumps(found.to_dict(), indent=1) + "\n")
    figure_job(lambda _: found.figure())(task)

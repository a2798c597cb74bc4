"""Fit one of the series that the config lists, and gather their rows of an event table."""

import json

from flareseis.pipeline.figures.common import figure_job
from flareseis.pipeline.task import Task
from flareseis.seismology.views import write_rows
from flareseis.timeseries.fit import File, Fitter
from flareseis.timeseries.read import Reading
from flareseis.timeseries.result import SeriesFit, chosen_modes, event_rows


def fit_series(task: Task) -> None:
    options = dict(task.data["options"])
    del options["file"]
    mode, envelope = options.pop("mode", None), options.pop("envelope", None)
    components = options.pop("components", len(chosen_modes(mode)) if mode else 1)
    fitter = Fitter(Reading(**options), components, envelope)
    write_fit(task, fitter.outcome(File(task.data["name"], task.path("series"))))


def write_fit(task: Task, found: SeriesFit) -> None:
    task.write_text("fit", json.dumps(found.to_dict(), indent=1) + "\n")
    figure_job(lambda _: found.figure())(task)


def gather(task: Task) -> None:
    """A series without a `mode` cannot be passed on, and has no row."""
    records = [json.loads(file.read_bytes()) for file in task.paths("fits")]
    rows = [
        row
        for record, mode in zip(records, task.data["modes"], strict=True)
        if mode
        for row in event_rows(record, chosen_modes(mode), tentative=False)
    ]
    write_rows(rows, "csv", task.path("events"))

"""The report's section on light curves."""

import json

from flareseis.pipeline.report.rendering import embedded, render
from flareseis.pipeline.task import Task
from flareseis.quantities import ALL
from flareseis.timeseries.result import series_display


def write(task: Task) -> None:
    fits = [series_display(json.loads(file.read_bytes())) for file in task.paths("fits")]
    images = map(embedded, task.paths("figures"))
    section = render(
        __file__,
        loops=task.read("loops").to_dict("records"),
        quantities=ALL,
        fits=list(zip(fits, images, strict=True)),
    )
    task.write_text("section", section)

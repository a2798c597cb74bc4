"""The report's section on light curves."""

import json

from common.pages import embedded, render
from flareseis.pipeline.task import Task, run
from flareseis.quantities import ALL
from flareseis.timeseries.result import series_display


def main(task: Task) -> None:
    fits = [series_display(json.loads(file.read_bytes())) for file in task.paths("fits")]
    images = map(embedded, task.paths("figures"))
    section = render(
        task.path("template"),
        loops=task.read("loops").to_dict("records"),
        quantities=ALL,
        fits=list(zip(fits, images, strict=True)),
    )
    task.write_text("section", section)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

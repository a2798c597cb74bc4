"""One quick figure for each event of a batch."""

import json
from typing import Any

from matplotlib import rc_context

from flareseis.io.figures import journal_style, save
from flareseis.pipeline.task import Task, run
from flareseis.seismology.plots.curves import event_figure

# These are for looking through; `flareseis invert --plot` draws for print.
_QUICK: dict[Any, Any] = {
    "savefig.dpi": 100,
    "axes.formatter.use_mathtext": False,
    "figure.constrained_layout.use": False,
}


def main(task: Task) -> None:
    with (
        journal_style(),
        rc_context(_QUICK),
        task.path("batch").open() as lines,
    ):
        figure = None
        for line, file in zip(lines, task.paths("figures"), strict=True):
            figure = event_figure(json.loads(line), spare=figure)
            save(figure, file)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

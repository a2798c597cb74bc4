"""One overview of a catalogue, and one quick figure an event."""

import json
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from flareseis.io.figures import WIDTH, journal_style, save
from flareseis.pipeline.figures.common import figure_job
from flareseis.pipeline.task import Task
from flareseis.seismology.plots.catalogue import draw_overview, known_quantities
from flareseis.seismology.plots.curves import event_figure

# These are for looking through; `flareseis invert --plot` draws for print.
_QUICK: dict[Any, Any] = {
    "savefig.dpi": 100,
    "axes.formatter.use_mathtext": False,
    "figure.constrained_layout.use": False,
}
_MOST_PANELS = 4


def draw_batch(task: Task) -> None:
    with (
        journal_style(),
        rc_context(_QUICK),
        task.path("batch").open() as lines,
    ):
        figure = None
        for line, file in zip(lines, task.paths("figures"), strict=True):
            figure = event_figure(json.loads(line), spare=figure)
            save(figure, file)


@figure_job
def overview(task: Task) -> Figure:
    summaries = task.read_json("summaries")
    count = min(len(known_quantities(summaries)), _MOST_PANELS) or 1
    figure = Figure(figsize=(1.4 * WIDTH, 1.4 + 1.6 * count))
    draw_overview(list(figure.subplots(count, sharex=True, squeeze=False)[:, 0]), summaries)
    figure.align_ylabels()
    return figure

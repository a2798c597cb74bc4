"""One overview of a catalogue's results."""

from matplotlib.figure import Figure

from common.figures import figure_job
from flareseis.io.figures import WIDTH
from flareseis.pipeline.task import Task, run
from flareseis.seismology.plots.catalogue import draw_overview, known_quantities

_MOST_PANELS = 4


@figure_job
def draw(task: Task) -> Figure:
    summaries = task.read_json("summaries")
    count = min(len(known_quantities(summaries)), _MOST_PANELS) or 1
    figure = Figure(figsize=(1.4 * WIDTH, 1.4 + 1.6 * count))
    draw_overview(list(figure.subplots(count, sharex=True, squeeze=False)[:, 0]), summaries)
    figure.align_ylabels()
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]

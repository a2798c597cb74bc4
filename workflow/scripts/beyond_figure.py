"""The corner plot of the two-mode event."""

from matplotlib.figure import Figure

from common.figures import figure_job
from flareseis.pipeline.task import Task, run
from flareseis.seismology.plots.posterior import corner_figure


@figure_job
def draw(task: Task) -> Figure:
    error = 100 * task["beyond.assumed_relative_error"]
    return corner_figure(task.read("samples"), f"Two-mode event, assumed errors {error:g} %")


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]

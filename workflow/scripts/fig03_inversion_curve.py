"""Fig. 3: the curve of loops that fit one sausage mode."""

from matplotlib.figure import Figure

from common.figures import figure_job
from flareseis.io.figures import drawable_text
from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.task import Task, run
from flareseis.seismology.plots.curves import curve_figure


@figure_job
def draw(task: Task) -> Figure:
    family = family_of(task, "single_mode_event")
    figure = curve_figure(task.read("curve"), family)
    name, properties = drawable_text(family.label)
    figure.text(0.03, 0.94, name, **properties)
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]

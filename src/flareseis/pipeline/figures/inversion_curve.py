"""Fig. 3."""

from matplotlib.figure import Figure

from flareseis.pipeline.figures.common import figure_job
from flareseis.pipeline.formulas import family_of
from flareseis.pipeline.task import Task
from flareseis.plotting.inversion import curve_figure


@figure_job
def draw(task: Task) -> Figure:
    return curve_figure(task.read("curve"), family_of(task, "single_mode_event"))

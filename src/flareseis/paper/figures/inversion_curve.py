"""Fig. 3."""

from matplotlib.figure import Figure

from flareseis.paper.figures.common import figure_job
from flareseis.plotting.inversion import curve_figure
from flareseis.workflow.task import Task


@figure_job
def draw(task: Task) -> Figure:
    return curve_figure(task.read("inversion/single_mode_curve"))

"""Fig. 3."""

from matplotlib.figure import Figure

from flareseis.pipeline.figures.common import figure_job
from flareseis.pipeline.task import Task
from flareseis.plotting.inversion import curve_figure
from flareseis.profiles import named_family


@figure_job
def draw(task: Task) -> Figure:
    return curve_figure(task.read("curve"), named_family("power"))

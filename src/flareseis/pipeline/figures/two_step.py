"""Fig. 4."""

from matplotlib.figure import Figure

from flareseis.pipeline.figures.common import figure_job
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.task import Task
from flareseis.plotting.inversion import two_step_figure


@figure_job
def draw(task: Task) -> Figure:
    curve, solutions = task.read("curve"), task.read("solutions")
    profile = task["two_mode_event.profiles"][0]
    measured = task["two_mode_event.kink_damping_time_s"]
    return two_step_figure(
        curve,
        solutions[solutions.profile == profile],
        measured,
        family_named(profile, task["formulas"]),
    )

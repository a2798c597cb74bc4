"""Fig. 4: the kink's damping time picks one loop from the sausage mode's curve."""

from matplotlib.figure import Figure

from common.figures import figure_job, name_profile
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.task import Task, run
from flareseis.seismology.plots.curves import two_step_figure


@figure_job
def draw(task: Task) -> Figure:
    family = family_named(task["two_mode_event.profiles"][0], task["formulas"])
    solutions, measured = task.read("solutions"), task["two_mode_event.kink_damping_time_s"]
    figure = two_step_figure(
        task.read("curve"), solutions[solutions.profile == family.name], measured, family
    )
    name_profile(figure.axes[0], family)
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]

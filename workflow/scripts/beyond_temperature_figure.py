"""The two-mode solutions against the assumed temperature."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from common.columns import ASSUMED_TEMPERATURE
from common.figures import figure_job, legend_of_names
from flareseis.io.figures import GREY, WIDTH, label_panels
from flareseis.pipeline.task import Task, run
from flareseis.seismology.plots.colours import profile_colours
from flareseis.seismology.plots.curves import LABELS


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("temperatures")
    measured = {
        "kink_period_s": task["two_mode_event.kink_period_s"],
        "kink2_period_s": task["beyond.kink2_period_s"],
    }
    colours = profile_colours(table.profile.unique())
    figure = Figure(figsize=(1.4 * WIDTH, 5.4))
    panels = figure.subplots(2, 2, sharex=True).ravel()
    for axes, column in zip(panels, ("alfven_speed_km_s", "contrast", *measured), strict=True):
        for name, loops in table.groupby("profile"):
            # No line can be drawn through a temperature with several solutions.
            style = "o-" if loops[ASSUMED_TEMPERATURE].is_unique else "o"
            axes.plot(loops[ASSUMED_TEMPERATURE], loops[column], style, color=colours[name], ms=3)
        axes.set_ylabel(LABELS[column])
        if column in measured:
            axes.axhline(measured[column], color=GREY, linestyle="--")
            axes.set_title(f"dashed: measured, {measured[column]:g} s", loc="right", pad=3)
            axes.set(xlabel="Assumed temperature (MK)", ylabel=f"Predicted {LABELS[column]}")
    label_panels(*panels)
    legend_of_names(figure, [Line2D([], [], color=c) for c in colours.values()], list(colours))
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]

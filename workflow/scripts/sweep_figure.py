"""The solutions of a sweep: a column of panels for each key that was varied."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from common.event import measurements
from common.figures import figure_job, legend_of_names
from flareseis.io.figures import GREY, WIDTH
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.task import Task, run
from flareseis.seismology.plots.colours import profile_colours
from flareseis.seismology.plots.curves import LABELS


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("solutions")
    keys, profiles = list(table.key.unique()), task["two_mode_event.profiles"]
    colours, formulas = profile_colours(profiles), task["formulas"]
    measured = measurements(task)
    # Steepnesses share a row of panels only if they are the same quantity.
    rows = [(family_named(name, formulas).math_symbol, "steepness", name) for name in profiles]
    shared = ("contrast", "alfven_speed_km_s", "kink_period_s")
    rows += [(LABELS[column], column, name) for column in shared for name in profiles]
    labels = list(dict.fromkeys(label for label, _, _ in rows))

    figure = Figure(figsize=(max(WIDTH, 2.8 * len(keys)), 1 + 1.4 * len(labels)))
    panels = figure.subplots(len(labels), len(keys), sharex="col", sharey="row", squeeze=False)
    for key, column_of_panels in zip(keys, panels.T, strict=True):
        points = table[table.key == key]
        for label, column, name in rows:
            loops = points[points.profile == name]
            # No line can be drawn through a value with several solutions.
            style = "o-" if loops.value.is_unique else "o"
            axes = column_of_panels[labels.index(label)]
            axes.plot(loops.value, loops[column], style, color=colours[name], markersize=3)
        baseline = measured[key]
        for axes in column_of_panels:
            axes.axvline(baseline, color=GREY, linestyle="--", linewidth=0.8, zorder=0)
        column_of_panels[0].set_title(f"dashed: baseline, {baseline:g}", loc="right", pad=3)
        column_of_panels[-1].set_xlabel(f"Measured {LABELS[key]}")
    for label, axes in zip(labels, panels[:, 0], strict=True):
        axes.set_ylabel(label)
    if table.contrast.isna().all():
        figure.suptitle("No loop fits any of these values")
    lines = [Line2D([], [], color=colours[name]) for name in profiles]
    legend_of_names(figure, lines, profiles)
    figure.align_ylabels()
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]

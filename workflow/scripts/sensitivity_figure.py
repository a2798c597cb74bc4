"""The inputs of the two-mode inversion, ranked by their effect on each result."""

from matplotlib.figure import Figure

from common.figures import CONTRAST, explain_emptiness, figure_job
from flareseis.io.figures import BLUE, RED, WIDTH, label_panels
from flareseis.pipeline.task import Task, run

_RESULTS = {
    "two_mode.alfven_speed": r"$v_\mathrm{Ai}$",
    "two_mode.contrast": f"${CONTRAST}$",
    "two_mode.steepness": r"$\mu$",
    "two_mode.kink_period": r"predicted $P_\mathrm{kink}$",
}
_INPUTS = {
    "two_mode_event.sausage_period_s": r"$P_\mathrm{saus}$",
    "two_mode_event.sausage_damping_time_s": r"$\tau_\mathrm{saus}$",
    "two_mode_event.kink_damping_time_s": r"$\tau_\mathrm{kink}$",
    "two_mode_event.length_km": "$L$",
    "two_mode_event.radius_km": "$R$",
}


@figure_job
def draw(task: Task) -> Figure:
    table = task.read("sensitivity").dropna()
    figure = Figure(figsize=(WIDTH, 4))
    panels = figure.subplots(2, 2, sharex=True).ravel()
    for axes, (name, symbol) in zip(panels, _RESULTS.items(), strict=True):
        rows = table[table.id == name].sort_values("elasticity", key=abs, kind="stable")
        colours = [BLUE if value > 0 else RED for value in rows.elasticity]
        bars = axes.barh([_INPUTS[key] for key in rows.input], rows.elasticity.abs(), color=colours)
        axes.bar_label(bars, [f"${value:+.2f}$" for value in rows.elasticity], padding=2)
        axes.set_title(symbol, pad=3)
        axes.margins(x=0.3)
        axes.tick_params(left=False, right=False)
        if rows.empty:
            explain_emptiness(axes, "no solution for the power profile")
    label_panels(*panels)
    figure.supxlabel("Change of the result, in %, as the input rises by 1 %", fontsize="medium")
    return figure


if __name__ == "__main__":
    run(draw, snakemake)  # type: ignore[name-defined]

# Figs. 9 and 10: the resistive kink mode (Appendix B).

SATURATED = ["results/kink/saturated.csv", "results/kink/step.csv"]

plan.add(
    "kink_sweep",
    "pipeline.tables.kink:reynolds_sweep",
    settings=["kink.kR", "kink.sweep"],
    writes=["results/kink/reynolds_sweep.csv"],
)
add_figure("fig09_kink_reynolds", "kink_reynolds", reads=["results/kink/reynolds_sweep.csv"])

plan.add(
    "kink_saturated",
    "pipeline.tables.kink:saturated",
    settings=["resistive", "kink.kR", "kink.saturated"],
    writes=SATURATED,
    minutes=60,
)
add_figure("fig10_kink_steepness", "kink_steepness", reads=SATURATED)


rule kink:
    """Figs. 9 and 10 and their tables."""
    input:
        plan.targets(["fig09", "fig10"]),

# Figs. 11 and 12: regular and singular series for a linear layer (Appendix C).

LAYER = ["linear_layer.contrast", "linear_layer.widths", "linear_layer.duration"]

for regime, number in [("trapped", 11), ("leaky", 12)]:
    table = f"results/series/{regime}.csv"
    plan.add(
        f"{regime}_series",
        "pipeline.tables.linear_layer:compare_methods",
        settings=["series", "time_dependent", *LAYER, f"linear_layer.{regime}_kR"],
        data=regime,
        screen="pipeline.tables.runs:screen",
        writes=[table],
        minutes=30,
    )
    add_figure(f"fig{number}_series_{regime}", "series_methods", data=regime, reads=[table])


rule series:
    """Figs. 11 and 12 and their tables."""
    input:
        plan.targets(["fig11", "fig12"]),

# Figs. 3 and 4 and Table 1: the inversions of two events.

SAUSAGE_CURVE = [
    "series",
    "resistive",
    "two_mode_event.sausage_period_s",
    "two_mode_event.sausage_damping_time_s",
    "two_mode_event.length_km",
    "two_mode_event.radius_km",
    "two_mode_event.profiles",
]

plan.add(
    "single_mode_inversion",
    "pipeline.tables.single_mode:invert",
    settings=["series", "single_mode_event"],
    screen="pipeline.tables.single_mode:screen",
    writes=[
        "results/inversion/single_mode_curve.csv",
        "results/inversion/step.csv",
        *expand("results/inversion/table1.{form}", form=["csv", "md", "tex"]),
    ],
)
plan.captions["results/inversion/table1.csv"] = ("Tables", PROJECT / "workflow/report/table1.rst")
add_figure(
    "fig03_inversion_curve", "inversion_curve", reads=["results/inversion/single_mode_curve.csv"]
)

plan.add(
    "two_mode_curve",
    "pipeline.tables.two_mode:curve",
    settings=[*SAUSAGE_CURVE, "two_mode_event.curve_steepness", "two_mode_event.curve_width"],
    writes=["results/inversion/two_mode_curve.csv"],
)
plan.add(
    "two_mode_inversion",
    "pipeline.tables.two_mode:invert",
    settings=[*SAUSAGE_CURVE, "two_mode_event.kink_damping_time_s"],
    screen="pipeline.tables.two_mode_screen:screen",
    writes=["results/inversion/two_mode.csv", "results/inversion/layer_ranges.csv"],
)
add_figure(
    "fig04_two_step_inversion",
    "two_step",
    settings=["two_mode_event.kink_damping_time_s"],
    reads=["results/inversion/two_mode_curve.csv", "results/inversion/two_mode.csv"],
)


rule inversion:
    """Figs. 3 and 4, Table 1 and the inferred loops."""
    input:
        plan.targets(["fig03", "fig04"]),

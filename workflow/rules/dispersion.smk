# Fig. 2: sausage periods and damping times against L/R, by two methods.

SCAN = ["series", "dispersion.contrast", "dispersion.length_over_radius"]

plan.add(
    "dispersion_scan",
    "pipeline.tables.dispersion:scan",
    settings=[*SCAN, "dispersion.steepness"],
    writes=["results/dispersion/scan.csv", "results/dispersion/cutoffs.csv"],
)
plan.add(
    "layer_scan",
    "pipeline.tables.dispersion:layer_scan",
    settings=[*SCAN, "dispersion.layer_widths"],
    writes=["results/dispersion/layers.csv"],
)
plan.add(
    "dispersion_runs",
    "pipeline.tables.circles:circles",
    settings=[
        "series",
        "time_dependent",
        "dispersion.contrast",
        "dispersion.steepness",
        "dispersion.circles",
        "dispersion.duration",
    ],
    screen="pipeline.tables.runs:screen",
    writes=["results/time_dependent/validation.csv"],
    minutes=60,
)
add_figure(
    "fig02_dispersion",
    "dispersion",
    reads=["results/dispersion/scan.csv", "results/time_dependent/validation.csv"],
)


rule dispersion:
    """Fig. 2 and the dispersion scans."""
    input:
        plan.targets(["fig02", "layer_scan"]),

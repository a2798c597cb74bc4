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


rule single_mode_inversion:
    input:
        settings=settings(
            "single_mode_inversion",
            "series",
            "single_mode_event",
            precheck=prechecks.single_mode_event,
        ),
    output:
        curve="<results>/inversion/single_mode_curve.csv",
        step="<results>/inversion/step.csv",
        table1=report("<results>/inversion/table1.csv", "../report/table1.rst", category="Tables"),
        markdown="<results>/inversion/table1.md",
        latex="<results>/inversion/table1.tex",
    log:
        "<logs>/single_mode_inversion.log",
    benchmark:
        "<benchmarks>/single_mode_inversion.tsv"
    script:
        "../scripts/single_mode_inversion.py"


rule fig03:
    input:
        curve="<results>/inversion/single_mode_curve.csv",
        settings=settings("fig03", "single_mode_event.profile"),
    output:
        figure=figure("fig03_inversion_curve"),
    log:
        "<logs>/fig03.log",
    benchmark:
        "<benchmarks>/fig03.tsv"
    script:
        "../scripts/fig03_inversion_curve.py"


rule two_mode_curve:
    input:
        settings=settings(
            "two_mode_curve",
            *SAUSAGE_CURVE,
            "two_mode_event.curve_steepness",
            "two_mode_event.curve_width",
        ),
    output:
        curve="<results>/inversion/two_mode_curve.csv",
    log:
        "<logs>/two_mode_curve.log",
    benchmark:
        "<benchmarks>/two_mode_curve.tsv"
    script:
        "../scripts/two_mode_curve.py"


rule two_mode_inversion:
    input:
        settings=settings(
            "two_mode_inversion",
            *SAUSAGE_CURVE,
            "two_mode_event.kink_damping_time_s",
            precheck=prechecks.two_mode_event,
        ),
    output:
        solutions="<results>/inversion/two_mode.csv",
        ranges="<results>/inversion/layer_ranges.csv",
        thin_boundary="<results>/inversion/thin_boundary.csv",
    log:
        "<logs>/two_mode_inversion.log",
    benchmark:
        "<benchmarks>/two_mode_inversion.tsv"
    script:
        "../scripts/two_mode_inversion.py"


rule fig04:
    input:
        curve="<results>/inversion/two_mode_curve.csv",
        solutions="<results>/inversion/two_mode.csv",
        settings=settings("fig04", "two_mode_event.profiles", "two_mode_event.kink_damping_time_s"),
    output:
        figure=figure("fig04_two_step_inversion"),
    log:
        "<logs>/fig04.log",
    benchmark:
        "<benchmarks>/fig04.tsv"
    script:
        "../scripts/fig04_two_step_inversion.py"


rule inversion:
    """Figs. 3 and 4, Table 1 and the inferred loops."""
    input:
        rules.single_mode_inversion.output,
        rules.two_mode_inversion.output,
        rules.fig03.output,
        rules.fig04.output,

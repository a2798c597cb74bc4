# The two-mode event's solutions against one measurement at a time, outside the default target.

from common.sweeps import event_at, job_of, sweep_points

SWEPT = sweep_points(SETTINGS)


rule sweep_point:
    input:
        settings=settings(
            "sweep_point",
            "series",
            "resistive",
            "two_mode_event.profiles",
            event=lambda wildcards: event_at(SETTINGS, wildcards.key, float(wildcards.value)),
        ),
    output:
        solutions="<results>/sweep/points/{key}/{value}.csv",
    log:
        "<logs>/sweep_point/{key}/{value}.log",
    benchmark:
        "<benchmarks>/sweep_point/{key}/{value}.tsv"
    script:
        "../scripts/sweep_point.py"


rule sweep_table:
    input:
        points=[f"<results>/sweep/points/{job_of(point, SETTINGS)}.csv" for point in SWEPT],
        settings=settings("sweep_table", swept=SWEPT),
    output:
        solutions="<results>/sweep/solutions.csv",
    log:
        "<logs>/sweep_table.log",
    benchmark:
        "<benchmarks>/sweep_table.tsv"
    script:
        "../scripts/sweep_table.py"


rule sweep:
    """A table and a figure of the two-mode solutions against the lists under `sweep`."""
    input:
        solutions="<results>/sweep/solutions.csv",
        settings=settings("sweep", "two_mode_event.profiles", *MEASUREMENTS),
    output:
        figure=figure("sweep/solutions"),
    log:
        "<logs>/sweep.log",
    benchmark:
        "<benchmarks>/sweep.tsv"
    script:
        "../scripts/sweep_figure.py"

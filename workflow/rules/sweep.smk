# The two-mode event's solutions against one measurement at a time, outside the default target.

from flareseis.pipeline.sweep.points import event_at, swept_values


rule sweep_point:
    output:
        solutions="<results>/sweep/points/{key}/{value}.csv",
    log:
        "<logs>/sweep_point/{key}/{value}.log",
    benchmark:
        "<benchmarks>/sweep_point/{key}/{value}.tsv"
    params:
        *uses(
            "sweep.solutions:solve",
            "series",
            "resistive",
            "two_mode_event.profiles",
            event=lambda wildcards: event_at(SETTINGS, wildcards.key, float(wildcards.value)),
        ),
    script:
        "../scripts/call.py"


rule sweep_table:
    input:
        points=[
            f"<results>/sweep/points/{key}/{value}.csv" for key, value in swept_values(SETTINGS)
        ],
    output:
        solutions="<results>/sweep/solutions.csv",
    log:
        "<logs>/sweep_table.log",
    benchmark:
        "<benchmarks>/sweep_table.tsv"
    params:
        *uses("sweep.table:gather", swept=swept_values(SETTINGS)),
    script:
        "../scripts/call.py"


rule sweep:
    """A table and a figure of the two-mode solutions against the lists under `sweep`."""
    input:
        solutions="<results>/sweep/solutions.csv",
    output:
        figure=figure("sweep/solutions"),
    log:
        "<logs>/sweep.log",
    benchmark:
        "<benchmarks>/sweep.tsv"
    params:
        *uses("sweep.figure:draw", "two_mode_event.profiles"),
    script:
        "../scripts/call.py"

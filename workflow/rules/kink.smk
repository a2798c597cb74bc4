# Figs. 9 and 10: the resistive kink mode (Appendix B).


rule kink_sweep:
    output:
        sweep="<results>/kink/reynolds_sweep.csv",
    log:
        "<logs>/kink_sweep.log",
    benchmark:
        "<benchmarks>/kink_sweep.tsv"
    params:
        *uses("tables.kink:reynolds_sweep", "kink.kR", "kink.sweep"),
    script:
        "../scripts/call.py"


rule fig09:
    input:
        sweep="<results>/kink/reynolds_sweep.csv",
    output:
        figure=figure("fig09_kink_reynolds"),
    log:
        "<logs>/fig09.log",
    benchmark:
        "<benchmarks>/fig09.tsv"
    params:
        *uses("figures.kink_reynolds:draw"),
    script:
        "../scripts/call.py"


rule kink_saturated:
    output:
        saturated="<results>/kink/saturated.csv",
        step="<results>/kink/step.csv",
    log:
        "<logs>/kink_saturated.log",
    benchmark:
        "<benchmarks>/kink_saturated.tsv"
    resources:
        runtime=60,
    params:
        *uses("tables.kink:saturated", "resistive", "kink.kR", "kink.saturated"),
    script:
        "../scripts/call.py"


rule fig10:
    input:
        saturated="<results>/kink/saturated.csv",
        step="<results>/kink/step.csv",
    output:
        figure=figure("fig10_kink_steepness"),
    log:
        "<logs>/fig10.log",
    benchmark:
        "<benchmarks>/fig10.tsv"
    params:
        *uses("figures.kink_steepness:draw"),
    script:
        "../scripts/call.py"


rule kink:
    """Figs. 9 and 10 and their tables."""
    input:
        rules.fig09.output,
        rules.fig10.output,

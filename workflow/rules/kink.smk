# Figs. 9 and 10: the resistive kink mode (Appendix B).


rule kink_sweep:
    input:
        settings=settings("kink_sweep", "kink.kR", "kink.sweep"),
    output:
        sweep="<results>/kink/reynolds_sweep.csv",
    log:
        "<logs>/kink_sweep.log",
    benchmark:
        "<benchmarks>/kink_sweep.tsv"
    script:
        "../scripts/kink_sweep.py"


rule fig09:
    input:
        sweep="<results>/kink/reynolds_sweep.csv",
        settings=settings("fig09"),
    output:
        figure=figure("fig09_kink_reynolds"),
    log:
        "<logs>/fig09.log",
    benchmark:
        "<benchmarks>/fig09.tsv"
    script:
        "../scripts/fig09_kink_reynolds.py"


rule kink_saturated:
    input:
        settings=settings("kink_saturated", "resistive", "kink.kR", "kink.saturated"),
    output:
        saturated="<results>/kink/saturated.csv",
        step="<results>/kink/step.csv",
    log:
        "<logs>/kink_saturated.log",
    benchmark:
        "<benchmarks>/kink_saturated.tsv"
    resources:
        runtime=60,
    script:
        "../scripts/kink_saturated.py"


rule fig10:
    input:
        saturated="<results>/kink/saturated.csv",
        step="<results>/kink/step.csv",
        settings=settings("fig10"),
    output:
        figure=figure("fig10_kink_steepness"),
    log:
        "<logs>/fig10.log",
    benchmark:
        "<benchmarks>/fig10.tsv"
    script:
        "../scripts/fig10_kink_steepness.py"


rule kink:
    """Figs. 9 and 10 and their tables."""
    input:
        rules.fig09.output,
        rules.fig10.output,

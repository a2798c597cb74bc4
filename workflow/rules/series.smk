# Figs. 11 and 12: regular and singular series for a linear layer (Appendix C).

LAYER = [*TIME_DEPENDENT, "linear_layer.contrast", "linear_layer.widths", "linear_layer.duration"]


rule trapped_series:
    input:
        settings=settings(
            "trapped_series",
            *LAYER,
            "linear_layer.trapped_kR",
            regime="trapped",
            precheck=prechecks.linear_layer_runs,
        ),
    output:
        methods="<results>/series/trapped.csv",
    log:
        "<logs>/trapped_series.log",
    benchmark:
        "<benchmarks>/trapped_series.tsv"
    resources:
        runtime=30,
    script:
        "../scripts/linear_layer_series.py"


rule fig11:
    input:
        methods="<results>/series/trapped.csv",
        settings=settings("fig11"),
    output:
        figure=figure("fig11_series_trapped"),
    log:
        "<logs>/fig11.log",
    benchmark:
        "<benchmarks>/fig11.tsv"
    script:
        "../scripts/fig11_fig12_series.py"


rule leaky_series:
    input:
        settings=settings(
            "leaky_series",
            *LAYER,
            "linear_layer.leaky_kR",
            regime="leaky",
            precheck=prechecks.linear_layer_runs,
        ),
    output:
        methods="<results>/series/leaky.csv",
    log:
        "<logs>/leaky_series.log",
    benchmark:
        "<benchmarks>/leaky_series.tsv"
    resources:
        runtime=30,
    script:
        "../scripts/linear_layer_series.py"


rule fig12:
    input:
        methods="<results>/series/leaky.csv",
        settings=settings("fig12"),
    output:
        figure=figure("fig12_series_leaky"),
    log:
        "<logs>/fig12.log",
    benchmark:
        "<benchmarks>/fig12.tsv"
    script:
        "../scripts/fig11_fig12_series.py"


rule series:
    """Figs. 11 and 12 and their tables."""
    input:
        rules.fig11.output,
        rules.fig12.output,

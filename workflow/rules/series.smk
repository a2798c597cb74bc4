# Figs. 11 and 12: regular and singular series for a linear layer (Appendix C).

LAYER = [*TIME_DEPENDENT, "linear_layer.contrast", "linear_layer.widths", "linear_layer.duration"]


rule trapped_series:
    output:
        methods="<results>/series/trapped.csv",
    log:
        "<logs>/trapped_series.log",
    benchmark:
        "<benchmarks>/trapped_series.tsv"
    resources:
        runtime=30,
    params:
        *uses(
            "tables.linear_layer:trapped",
            *LAYER,
            "linear_layer.trapped_kR",
            screen="tables.runs:screen",
        ),
    script:
        "../scripts/call.py"


rule fig11:
    input:
        methods="<results>/series/trapped.csv",
    output:
        figure=figure("fig11_series_trapped"),
    log:
        "<logs>/fig11.log",
    benchmark:
        "<benchmarks>/fig11.tsv"
    params:
        *uses("figures.series_methods:draw"),
    script:
        "../scripts/call.py"


rule leaky_series:
    output:
        methods="<results>/series/leaky.csv",
    log:
        "<logs>/leaky_series.log",
    benchmark:
        "<benchmarks>/leaky_series.tsv"
    resources:
        runtime=30,
    params:
        *uses(
            "tables.linear_layer:leaky",
            *LAYER,
            "linear_layer.leaky_kR",
            screen="tables.runs:screen",
        ),
    script:
        "../scripts/call.py"


rule fig12:
    input:
        methods="<results>/series/leaky.csv",
    output:
        figure=figure("fig12_series_leaky"),
    log:
        "<logs>/fig12.log",
    benchmark:
        "<benchmarks>/fig12.tsv"
    params:
        *uses("figures.series_methods:draw"),
    script:
        "../scripts/call.py"


rule series:
    """Figs. 11 and 12 and their tables."""
    input:
        rules.fig11.output,
        rules.fig12.output,

# What the audit needs besides the tables of the paper's figures.


rule method_comparison:
    output:
        runs="<results>/time_dependent/formulas.csv",
        work="<results>/time_dependent/work.csv",
    log:
        "<logs>/method_comparison.log",
    benchmark:
        "<benchmarks>/method_comparison.tsv"
    params:
        *uses(
            "tables.methods:compare",
            *TIME_DEPENDENT,
            "dispersion.contrast",
            "dispersion.duration",
            screen="tables.runs:screen",
        ),
    script:
        "../scripts/call.py"


rule other_uncertainties:
    output:
        spreads="<results>/inversion/other_uncertainties.csv",
    log:
        "<logs>/other_uncertainties.log",
    benchmark:
        "<benchmarks>/other_uncertainties.tsv"
    params:
        *uses(
            "tables.uncertainties:tabulate",
            "beyond.assumed_relative_error",
            "beyond.flare_temperature_MK",
            "two_mode_event.profiles",
            *(key for key in MEASUREMENTS if not key.endswith("kink_period_s")),
        ),
    script:
        "../scripts/call.py"


rule wide_scans:
    output:
        sausage="<results>/limits/sausage.csv",
        series="<results>/limits/series.csv",
        kink="<results>/limits/kink.csv",
    log:
        "<logs>/wide_scans.log",
    benchmark:
        "<benchmarks>/wide_scans.tsv"
    params:
        *uses("tables.wide_scans:scan", "series", "dispersion.contrast", "kink.kR"),
    script:
        "../scripts/call.py"


rule plateau_map:
    output:
        map="<results>/kink/plateau_map.csv",
        eigenvalues="<results>/kink/border_eigenvalues.csv",
    log:
        "<logs>/plateau_map.log",
    benchmark:
        "<benchmarks>/plateau_map.tsv"
    params:
        *uses("tables.plateau_map:tabulate", "kink.kR", "kink.plateau"),
    script:
        "../scripts/call.py"


rule plateau_figure:
    input:
        map="<results>/kink/plateau_map.csv",
        eigenvalues="<results>/kink/border_eigenvalues.csv",
        curve="<results>/inversion/two_mode_curve.csv",
        solutions="<results>/inversion/two_mode.csv",
    output:
        figure=figure("fig_plateau_map"),
    log:
        "<logs>/plateau_figure.log",
    benchmark:
        "<benchmarks>/plateau_figure.tsv"
    params:
        *uses("figures.plateau_map:draw"),
    script:
        "../scripts/call.py"

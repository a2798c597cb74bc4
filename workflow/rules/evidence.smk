# What the audit needs besides the tables of the paper's figures.


rule method_comparison:
    input:
        settings=settings(
            "method_comparison",
            *TIME_DEPENDENT,
            "dispersion.contrast",
            "dispersion.duration",
            precheck=prechecks.dispersion_runs,
        ),
    output:
        runs="<results>/time_dependent/formulas.csv",
        work="<results>/time_dependent/work.csv",
    log:
        "<logs>/method_comparison.log",
    benchmark:
        "<benchmarks>/method_comparison.tsv"
    script:
        "../scripts/method_comparison.py"


rule other_uncertainties:
    input:
        settings=settings(
            "other_uncertainties",
            "beyond.assumed_relative_error",
            "beyond.flare_temperature_MK",
            "two_mode_event.profiles",
            *(key for key in MEASUREMENTS if not key.endswith("kink_period_s")),
        ),
    output:
        spreads="<results>/inversion/other_uncertainties.csv",
    log:
        "<logs>/other_uncertainties.log",
    benchmark:
        "<benchmarks>/other_uncertainties.tsv"
    script:
        "../scripts/other_uncertainties.py"


rule wide_scans:
    input:
        settings=settings("wide_scans", "series", "dispersion.contrast", "kink.kR"),
    output:
        sausage="<results>/limits/sausage.csv",
        series="<results>/limits/series.csv",
        kink="<results>/limits/kink.csv",
    log:
        "<logs>/wide_scans.log",
    benchmark:
        "<benchmarks>/wide_scans.tsv"
    script:
        "../scripts/wide_scans.py"


rule plateau_map:
    input:
        settings=settings("plateau_map", "kink.kR", "kink.plateau"),
    output:
        map="<results>/kink/plateau_map.csv",
        eigenvalues="<results>/kink/border_eigenvalues.csv",
    log:
        "<logs>/plateau_map.log",
    benchmark:
        "<benchmarks>/plateau_map.tsv"
    script:
        "../scripts/plateau_map.py"


rule plateau_figure:
    input:
        map="<results>/kink/plateau_map.csv",
        eigenvalues="<results>/kink/border_eigenvalues.csv",
        curve="<results>/inversion/two_mode_curve.csv",
        solutions="<results>/inversion/two_mode.csv",
        settings=settings("plateau_figure"),
    output:
        figure=figure("fig_plateau_map"),
    log:
        "<logs>/plateau_figure.log",
    benchmark:
        "<benchmarks>/plateau_figure.tsv"
    script:
        "../scripts/plateau_figure.py"

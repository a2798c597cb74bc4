# What the audit needs besides the tables of the paper's figures.

# The measured inputs, with the digits that the paper writes. Those of Appendix A are exact choices.
MEASURED = {
    "single_mode_event.period_s": "4.3",
    "single_mode_event.damping_time_over_period": "10",
    "two_mode_event.sausage_period_s": "15",
    "two_mode_event.sausage_damping_time_s": "90",
    "two_mode_event.kink_damping_time_s": "250",
    "two_mode_event.length_km": "4e4",
    "two_mode_event.radius_km": "4e3",
}
INPUTS = [*MEASURED, "pulse.contrast", "pulse.steepness", "pulse.trapped.kR", "pulse.leaky.kR"]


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
        axis="<results>/series/axis.csv",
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


rule harmonic_inversion:
    input:
        solutions="<results>/inversion/two_mode.csv",
        settings=settings(
            "harmonic_inversion",
            "two_mode_event.profiles",
            *(key for key in MEASUREMENTS if ".kink_" not in key),
        ),
    output:
        recovered="<results>/inversion/harmonics.csv",
    log:
        "<logs>/harmonic_inversion.log",
    benchmark:
        "<benchmarks>/harmonic_inversion.tsv"
    script:
        "../scripts/harmonic_inversion.py"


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


rule sensitivity:
    input:
        settings=settings(
            "sensitivity",
            *INPUTS,
            "single_mode_event.profile",
            "single_mode_event.table_steepness",
            "two_mode_event.profiles",
            printed=MEASURED,
            numbers=printed_numbers,
        ),
    output:
        sensitivity="<results>/audit/sensitivity.csv",
        rounding="<results>/audit/rounding.csv",
    log:
        "<logs>/sensitivity.log",
    benchmark:
        "<benchmarks>/sensitivity.tsv"
    script:
        "../scripts/sensitivity.py"


rule sensitivity_figure:
    input:
        sensitivity="<results>/audit/sensitivity.csv",
        settings=settings("sensitivity_figure"),
    output:
        figure=figure("fig_sensitivity"),
    log:
        "<logs>/sensitivity_figure.log",
    benchmark:
        "<benchmarks>/sensitivity_figure.tsv"
    script:
        "../scripts/sensitivity_figure.py"

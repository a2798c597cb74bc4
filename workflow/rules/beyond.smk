# Beyond the paper, outside the default target: error bars, gas pressure, the signal, calibration.

CHECKED_PERIODS = ["two_mode_event.kink_period_s", "beyond.kink2_period_s"]
SYNTHETIC_EVENTS, EVENTS_A_JOB = config["calibration"]["events"], 25


rule beyond_inference:
    input:
        settings=settings(
            "beyond_inference", "beyond.assumed_relative_error", "beyond.seed", *MEASUREMENTS
        ),
    output:
        inference="<results>/beyond/inference.json",
        samples="<results>/beyond/samples.csv",
    log:
        "<logs>/beyond_inference.log",
    benchmark:
        "<benchmarks>/beyond_inference.tsv"
    script:
        "../scripts/beyond_inference.py"


rule beyond_figure:
    input:
        samples="<results>/beyond/samples.csv",
        settings=settings("beyond_figure", "beyond.assumed_relative_error"),
    output:
        figure=figure("beyond/posterior"),
    log:
        "<logs>/beyond_figure.log",
    benchmark:
        "<benchmarks>/beyond_figure.tsv"
    script:
        "../scripts/beyond_figure.py"


rule beyond_temperature:
    input:
        settings=settings(
            "beyond_temperature",
            "beyond.assumed_temperatures_MK",
            "beyond.kink2_period_s",
            "two_mode_event.profiles",
            *MEASUREMENTS,
        ),
    output:
        temperatures="<results>/beyond/temperature.csv",
    log:
        "<logs>/beyond_temperature.log",
    benchmark:
        "<benchmarks>/beyond_temperature.tsv"
    resources:
        runtime=60,
    script:
        "../scripts/beyond_temperature.py"


rule beyond_temperature_figure:
    input:
        temperatures="<results>/beyond/temperature.csv",
        settings=settings("beyond_temperature_figure", *CHECKED_PERIODS),
    output:
        figure=figure("beyond/temperature"),
    log:
        "<logs>/beyond_temperature_figure.log",
    benchmark:
        "<benchmarks>/beyond_temperature_figure.tsv"
    script:
        "../scripts/beyond_temperature_figure.py"


rule beyond_odds:
    input:
        settings=settings(
            "beyond_odds",
            "beyond.assumed_relative_error",
            "beyond.flare_temperature_MK",
            "beyond.kink2_period_s",
            "beyond.seed",
            "two_mode_event.profiles",
            *MEASUREMENTS,
        ),
    output:
        odds="<results>/beyond/odds.csv",
    log:
        "<logs>/beyond_odds.log",
    benchmark:
        "<benchmarks>/beyond_odds.tsv"
    script:
        "../scripts/beyond_odds.py"


rule damping_map:
    input:
        solutions="<results>/inversion/two_mode.csv",
        settings=settings("damping_map", "two_mode_event.length_km", "two_mode_event.radius_km"),
    output:
        map="<results>/beyond/damping_map.csv",
        event="<results>/beyond/damping_event.csv",
    log:
        "<logs>/damping_map.log",
    benchmark:
        "<benchmarks>/damping_map.tsv"
    script:
        "../scripts/damping_map.py"


rule damping:
    """A map of the error of inverting a kink's signal as a quasi-mode."""
    input:
        map="<results>/beyond/damping_map.csv",
        event="<results>/beyond/damping_event.csv",
        settings=settings("damping"),
    output:
        figure=figure("beyond/damping"),
    log:
        "<logs>/damping.log",
    benchmark:
        "<benchmarks>/damping.tsv"
    script:
        "../scripts/damping_figure.py"


rule beyond_section:
    input:
        inference="<results>/beyond/inference.json",
        solutions="<results>/inversion/two_mode.csv",
        posterior="<figures>/beyond/posterior.png",
        temperatures="<results>/beyond/temperature.csv",
        temperature_figure="<figures>/beyond/temperature.png",
        damping_figure="<figures>/beyond/damping.png",
        findings="<results>/beyond/audit/statements.csv",
        settings=settings("beyond_section", "beyond.assumed_relative_error", *CHECKED_PERIODS),
        template=template("beyond_section"),
    output:
        section="<results>/beyond/section.html",
    log:
        "<logs>/beyond_section.log",
    benchmark:
        "<benchmarks>/beyond_section.tsv"
    script:
        "../scripts/beyond_section.py"


rule beyond:
    """The two-mode event with assumed errors and temperatures, and the report with that section."""
    input:
        asked_for("beyond"),
        "<results>/report.html",


rule calibrate:
    input:
        settings=settings(
            "calibrate",
            "calibration.seed",
            "calibration.loops",
            first=lambda wildcards: int(wildcards.first),
            stop=lambda wildcards: min(int(wildcards.first) + EVENTS_A_JOB, SYNTHETIC_EVENTS),
        ),
    output:
        batch="<results>/calibration/batches/from_{first}.csv",
    log:
        "<logs>/calibrate_from_{first}.log",
    benchmark:
        "<benchmarks>/calibrate_from_{first}.tsv"
    script:
        "../scripts/calibrate.py"


rule calibration_coverage:
    input:
        batches=expand(rules.calibrate.output, first=range(0, SYNTHETIC_EVENTS, EVENTS_A_JOB)),
        settings=settings("calibration_coverage"),
    output:
        events="<results>/calibration/events.csv",
        coverage="<results>/calibration/coverage.csv",
    log:
        "<logs>/calibration_coverage.log",
    benchmark:
        "<benchmarks>/calibration_coverage.tsv"
    script:
        "../scripts/calibration_coverage.py"


rule calibration_section:
    input:
        coverage="<results>/calibration/coverage.csv",
        settings=settings("calibration_section", "calibration.events", "calibration.loops"),
        template=template("calibration_section"),
    output:
        section="<results>/calibration/section.html",
    log:
        "<logs>/calibration_section.log",
    benchmark:
        "<benchmarks>/calibration_section.tsv"
    script:
        "../scripts/calibration_section.py"


rule calibration:
    """Coverage of the error bars on synthetic events, and the report with that section."""
    input:
        asked_for("calibration"),
        "<results>/report.html",

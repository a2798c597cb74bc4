# Beyond the paper, outside the default target: error bars, gas pressure, the signal, calibration.

CHECKED_PERIODS = ["two_mode_event.kink_period_s", "beyond.kink2_period_s"]
SYNTHETIC_EVENTS, EVENTS_A_JOB = config["calibration"]["events"], 25


rule beyond_inference:
    output:
        inference="<results>/beyond/inference.json",
        samples="<results>/beyond/samples.csv",
    log:
        "<logs>/beyond_inference.log",
    benchmark:
        "<benchmarks>/beyond_inference.tsv"
    params:
        *uses(
            "beyond.inference:infer_event",
            "beyond.assumed_relative_error",
            "beyond.seed",
            *MEASUREMENTS,
        ),
    script:
        "../scripts/call.py"


rule beyond_figure:
    input:
        samples="<results>/beyond/samples.csv",
    output:
        figure=figure("beyond/posterior"),
    log:
        "<logs>/beyond_figure.log",
    benchmark:
        "<benchmarks>/beyond_figure.tsv"
    params:
        *uses("beyond.figure:draw", "beyond.assumed_relative_error"),
    script:
        "../scripts/call.py"


rule beyond_temperature:
    output:
        temperatures="<results>/beyond/temperature.csv",
    log:
        "<logs>/beyond_temperature.log",
    benchmark:
        "<benchmarks>/beyond_temperature.tsv"
    resources:
        runtime=60,
    params:
        *uses(
            "beyond.temperature:solve",
            "beyond.assumed_temperatures_MK",
            "beyond.kink2_period_s",
            "two_mode_event.profiles",
            *MEASUREMENTS,
        ),
    script:
        "../scripts/call.py"


rule beyond_temperature_figure:
    input:
        temperatures="<results>/beyond/temperature.csv",
    output:
        figure=figure("beyond/temperature"),
    log:
        "<logs>/beyond_temperature_figure.log",
    benchmark:
        "<benchmarks>/beyond_temperature_figure.tsv"
    params:
        *uses("beyond.temperature_figure:draw", *CHECKED_PERIODS),
    script:
        "../scripts/call.py"


rule beyond_odds:
    output:
        odds="<results>/beyond/odds.csv",
    log:
        "<logs>/beyond_odds.log",
    benchmark:
        "<benchmarks>/beyond_odds.tsv"
    params:
        *uses(
            "beyond.odds:tabulate",
            "beyond.assumed_relative_error",
            "beyond.flare_temperature_MK",
            "beyond.kink2_period_s",
            "beyond.seed",
            "two_mode_event.profiles",
            *MEASUREMENTS,
        ),
    script:
        "../scripts/call.py"


rule damping_map:
    input:
        solutions="<results>/inversion/two_mode.csv",
    output:
        map="<results>/beyond/damping_map.csv",
        event="<results>/beyond/damping_event.csv",
    log:
        "<logs>/damping_map.log",
    benchmark:
        "<benchmarks>/damping_map.tsv"
    params:
        *uses("beyond.damping:tabulate", "two_mode_event.length_km", "two_mode_event.radius_km"),
    script:
        "../scripts/call.py"


rule damping:
    """A map of the error of inverting a kink's signal as a quasi-mode."""
    input:
        map="<results>/beyond/damping_map.csv",
        event="<results>/beyond/damping_event.csv",
    output:
        figure=figure("beyond/damping"),
    log:
        "<logs>/damping.log",
    benchmark:
        "<benchmarks>/damping.tsv"
    params:
        *uses("beyond.damping_figure:draw"),
    script:
        "../scripts/call.py"


rule beyond_section:
    input:
        inference="<results>/beyond/inference.json",
        solutions="<results>/inversion/two_mode.csv",
        posterior="<figures>/beyond/posterior.png",
        temperatures="<results>/beyond/temperature.csv",
        temperature_figure="<figures>/beyond/temperature.png",
        damping_figure="<figures>/beyond/damping.png",
        findings="<results>/beyond/audit/statements.csv",
    output:
        section="<results>/beyond/section.html",
    log:
        "<logs>/beyond_section.log",
    benchmark:
        "<benchmarks>/beyond_section.tsv"
    params:
        *uses("beyond.section:write", "beyond.assumed_relative_error", *CHECKED_PERIODS),
    script:
        "../scripts/call.py"


rule beyond:
    """The two-mode event with assumed errors and temperatures, and the report with that section."""
    input:
        rules.beyond_section.output,
        "<results>/report.html",


rule calibrate:
    output:
        batch="<results>/calibration/batches/from_{first}.csv",
    log:
        "<logs>/calibrate_from_{first}.log",
    benchmark:
        "<benchmarks>/calibrate_from_{first}.tsv"
    params:
        *uses(
            "calibration.coverage:infer_batch",
            "calibration.seed",
            "calibration.loops",
            first=lambda wildcards: int(wildcards.first),
            stop=lambda wildcards: min(int(wildcards.first) + EVENTS_A_JOB, SYNTHETIC_EVENTS),
        ),
    script:
        "../scripts/call.py"


rule calibration_coverage:
    input:
        batches=expand(rules.calibrate.output, first=range(0, SYNTHETIC_EVENTS, EVENTS_A_JOB)),
    output:
        events="<results>/calibration/events.csv",
        coverage="<results>/calibration/coverage.csv",
    log:
        "<logs>/calibration_coverage.log",
    benchmark:
        "<benchmarks>/calibration_coverage.tsv"
    params:
        *uses("calibration.coverage:summarise"),
    script:
        "../scripts/call.py"


rule calibration_section:
    input:
        coverage="<results>/calibration/coverage.csv",
    output:
        section="<results>/calibration/section.html",
    log:
        "<logs>/calibration_section.log",
    benchmark:
        "<benchmarks>/calibration_section.tsv"
    params:
        *uses("calibration.section:write", "calibration.events", "calibration.loops"),
    script:
        "../scripts/call.py"


rule calibration:
    """Coverage of the error bars on synthetic events, and the report with that section."""
    input:
        rules.calibration_section.output,
        "<results>/report.html",

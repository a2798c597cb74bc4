# Fig. 2: sausage periods and damping times against L/R, by two methods.

SCAN = ["series", "dispersion.contrast", "dispersion.length_over_radius"]
RUNS = [f"dispersion.{key}" for key in ("profile", "contrast", "steepness", "circles", "duration")]


rule dispersion_scan:
    output:
        scan="<results>/dispersion/scan.csv",
        cutoffs="<results>/dispersion/cutoffs.csv",
    log:
        "<logs>/dispersion_scan.log",
    benchmark:
        "<benchmarks>/dispersion_scan.tsv"
    params:
        *uses("tables.dispersion:scan", *SCAN, "dispersion.profile", "dispersion.steepness"),
    script:
        "../scripts/call.py"


rule layer_scan:
    output:
        layers="<results>/dispersion/layers.csv",
    log:
        "<logs>/layer_scan.log",
    benchmark:
        "<benchmarks>/layer_scan.tsv"
    params:
        *uses("tables.dispersion:layer_scan", *SCAN, "dispersion.layer_widths"),
    script:
        "../scripts/call.py"


rule dispersion_runs:
    output:
        circles="<results>/time_dependent/validation.csv",
    log:
        "<logs>/dispersion_runs.log",
    benchmark:
        "<benchmarks>/dispersion_runs.tsv"
    priority: 1  # the longest job starts first
    resources:
        runtime=60,
    params:
        *uses("tables.circles:circles", *TIME_DEPENDENT, *RUNS, screen="tables.runs:screen"),
    script:
        "../scripts/call.py"


rule fig02:
    input:
        scan="<results>/dispersion/scan.csv",
        circles="<results>/time_dependent/validation.csv",
    output:
        figure=figure("fig02_dispersion"),
    log:
        "<logs>/fig02.log",
    benchmark:
        "<benchmarks>/fig02.tsv"
    params:
        *uses("figures.dispersion:draw", "dispersion.profile"),
    script:
        "../scripts/call.py"


rule dispersion:
    """Fig. 2 and the dispersion scans."""
    input:
        rules.fig02.output,
        rules.layer_scan.output,

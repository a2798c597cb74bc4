# Fig. 2: sausage periods and damping times against L/R, by two methods.

SCAN = ["series", "dispersion.contrast", "dispersion.length_over_radius"]
RUNS = [f"dispersion.{key}" for key in ("profile", "contrast", "steepness", "circles", "duration")]


rule dispersion_scan:
    input:
        settings=settings("dispersion_scan", *SCAN, "dispersion.profile", "dispersion.steepness"),
    output:
        scan="<results>/dispersion/scan.csv",
        cutoffs="<results>/dispersion/cutoffs.csv",
    log:
        "<logs>/dispersion_scan.log",
    benchmark:
        "<benchmarks>/dispersion_scan.tsv"
    script:
        "../scripts/dispersion_scan.py"


rule layer_scan:
    input:
        settings=settings("layer_scan", *SCAN, "dispersion.layer_widths"),
    output:
        layers="<results>/dispersion/layers.csv",
    log:
        "<logs>/layer_scan.log",
    benchmark:
        "<benchmarks>/layer_scan.tsv"
    script:
        "../scripts/layer_scan.py"


rule dispersion_runs:
    input:
        settings=settings(
            "dispersion_runs", *TIME_DEPENDENT, *RUNS, precheck=prechecks.dispersion_runs
        ),
    output:
        circles="<results>/time_dependent/validation.csv",
    log:
        "<logs>/dispersion_runs.log",
    benchmark:
        "<benchmarks>/dispersion_runs.tsv"
    priority: 1  # the longest job starts first
    resources:
        runtime=60,
    script:
        "../scripts/dispersion_runs.py"


rule fig02:
    input:
        scan="<results>/dispersion/scan.csv",
        circles="<results>/time_dependent/validation.csv",
        settings=settings("fig02", "dispersion.profile"),
    output:
        figure=figure("fig02_dispersion"),
    log:
        "<logs>/fig02.log",
    benchmark:
        "<benchmarks>/fig02.tsv"
    script:
        "../scripts/fig02_dispersion.py"


rule dispersion:
    """Fig. 2 and the dispersion scans."""
    input:
        rules.fig02.output,
        rules.layer_scan.output,

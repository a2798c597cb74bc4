# results/report.html, the page to read.


rule report:
    input:
        figures=[f"<figures>/{name}.png" for name in FIGURES],
        sections=lambda wildcards: list(further_sections()),
        numbers="<results>/audit/claims.csv",
        statements="<results>/audit/statements.csv",
        tally="<results>/audit/tally.txt",
        table1="<results>/inversion/table1.csv",
        two_mode="<results>/inversion/two_mode.csv",
        curve="<results>/inversion/two_mode_curve.csv",
        eigenvalues="<results>/kink/border_eigenvalues.csv",
        plateau_figure="<figures>/fig_plateau_map.png",
        layer_ranges="<results>/inversion/layer_ranges.csv",
        leaky="<results>/time_dependent/leaky_frequency.csv",
        alternative="<results>/time_dependent/leaky_alternative.csv",
        single_cosine="<results>/time_dependent/leaky_single_cosine.csv",
        settings=settings(
            "report",
            "single_mode_event.profile",
            captions=[(CAPTIONS / f"{name}.rst").read_text("utf-8") for name in FIGURES],
            departures=SETTINGS.departures(),
            claims=CLAIMS,
            sections=lambda wildcards: list(further_sections()),
        ),
        template=template("report"),
        gap_template=template("gap_plot"),
    output:
        page="<results>/report.html",
    log:
        "<logs>/report.log",
    benchmark:
        "<benchmarks>/report.tsv"
    params:
        # Asked again just before the job. --allowed-rules, for one, can leave inputs behind.
        outdated=lambda wildcards, input: PLANNER.out_of_date(input),
    script:
        "../scripts/report.py"


rule figures:
    """All twelve figures."""
    input:
        [figure(name) for name in FIGURES],

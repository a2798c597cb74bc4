# results/report.html, the page to read.

REPORT_PARTS = ["rows", "method", "results", "budget", "deviations", "limits"]


rule report:
    input:
        figures=[f"<figures>/{name}.png" for name in FIGURES],
        sections=lambda wildcards: list(further_sections()),
        numbers="<results>/audit/claims.csv",
        statements="<results>/audit/statements.csv",
        sensitivity="<results>/audit/sensitivity.csv",
        rounding="<results>/audit/rounding.csv",
        sensitivity_figure="<figures>/fig_sensitivity.png",
        axis="<results>/series/axis.csv",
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
            *MEASURED,
            "two_mode_event.kink_period_s",
            "single_mode_event.profile",
            "series.terms",
            measured=MEASURED,
            captions=[(CAPTIONS / f"{name}.rst").read_text("utf-8") for name in FIGURES],
            departures=SETTINGS.departures(),
            claims=CLAIMS,
            sections=lambda wildcards: list(further_sections()),
        ),
        templates=[
            *map(template, ["report", *(f"report_{part}" for part in REPORT_PARTS)]),
            local(str(PROJECT.file("workflow/templates/style.css"))),
        ],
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

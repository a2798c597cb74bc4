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
    output:
        page="<results>/report.html",
    log:
        "<logs>/report.log",
    benchmark:
        "<benchmarks>/report.tsv"
    params:
        *uses(
            "report.page:write",
            "single_mode_event.profile",
            captions=[(CAPTIONS / f"{name}.rst").read_text("utf-8") for name in FIGURES],
            departures=SETTINGS.departures(),
            claims=CLAIMS,
            outdated=outdated_parts,
        ),
    script:
        "../scripts/call.py"


rule figures:
    """All twelve figures."""
    input:
        [figure(name) for name in FIGURES],

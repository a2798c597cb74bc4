# From light curves to periods, damping times and loops, outside the default target.

from flareseis.text import file_stem

OWN_SERIES = config["light_curves"]["own"]
SERIES_NAMES = {file_stem(name): name for name in OWN_SERIES}
OWN_FITS = expand("<results>/light_curves/own/{stem}.json", stem=SERIES_NAMES)


rule synthetic_flare:
    input:
        signal="<results>/time_dependent/leaky_signal.csv",
        settings=settings(
            "synthetic_flare",
            "light_curves.radius_km",
            "light_curves.alfven_speed_km_s",
            "light_curves.noise",
            "light_curves.seed",
        ),
    output:
        series="<results>/light_curves/synthetic_flare.csv",
    log:
        "<logs>/synthetic_flare.log",
    benchmark:
        "<benchmarks>/synthetic_flare.tsv"
    script:
        "../scripts/synthetic_flare.py"


rule recovered_loop:
    input:
        signal="<results>/time_dependent/leaky_signal.csv",
        series="<results>/light_curves/synthetic_flare.csv",
        settings=settings(
            "recovered_loop",
            "light_curves.radius_km",
            "light_curves.alfven_speed_km_s",
            "light_curves.model_error",
        ),
    output:
        fit="<results>/light_curves/fit.json",
        inference="<results>/light_curves/inference.json",
        loops="<results>/light_curves/loops.csv",
        figure=figure("light_curves/synthetic_flare"),
    log:
        "<logs>/recovered_loop.log",
    benchmark:
        "<benchmarks>/recovered_loop.tsv"
    script:
        "../scripts/recovered_loop.py"


rule fit_series:
    input:
        series=lambda wildcards: local(
            PROJECT.file(OWN_SERIES[SERIES_NAMES[wildcards.stem]]["file"])
        ),
        settings=settings(
            "fit_series",
            name=lambda wildcards: SERIES_NAMES[wildcards.stem],
            options=lambda wildcards: OWN_SERIES[SERIES_NAMES[wildcards.stem]],
        ),
    output:
        fit="<results>/light_curves/own/{stem}.json",
        figure=figure("light_curves/own/{stem}"),
    log:
        "<logs>/fit_series/{stem}.log",
    benchmark:
        "<benchmarks>/fit_series/{stem}.tsv"
    script:
        "../scripts/fit_series.py"


rule series_events:
    input:
        fits=OWN_FITS,
        settings=settings("series_events", modes=[each.get("mode") for each in OWN_SERIES.values()]),
    output:
        events="<results>/light_curves/events.csv",
    log:
        "<logs>/series_events.log",
    benchmark:
        "<benchmarks>/series_events.tsv"
    script:
        "../scripts/series_events.py"


rule light_curves_section:
    input:
        loops="<results>/light_curves/loops.csv",
        fits=["<results>/light_curves/fit.json", *OWN_FITS],
        figures=expand(
            "<figures>/light_curves/{name}.png",
            name=["synthetic_flare", *(f"own/{stem}" for stem in SERIES_NAMES)],
        ),
        settings=settings("light_curves_section", names=list(OWN_SERIES)),
        template=template("light_curves_section"),
    output:
        section="<results>/light_curves/section.html",
    log:
        "<logs>/light_curves_section.log",
    benchmark:
        "<benchmarks>/light_curves_section.tsv"
    script:
        "../scripts/light_curves_section.py"


rule light_curves:
    """A synthetic flare and your own series, fitted, and the report with that section."""
    input:
        asked_for("light_curves"),
        rules.series_events.output if OWN_SERIES else [],
        "<results>/report.html",

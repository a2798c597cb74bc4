# From light curves to periods, damping times and loops, outside the default target.

from flareseis.text import file_stem

OWN_SERIES = config["light_curves"]["own"]
SERIES_NAMES = {file_stem(name): name for name in OWN_SERIES}
OWN_FITS = expand("<results>/light_curves/own/{stem}.json", stem=SERIES_NAMES)


rule synthetic_flare:
    input:
        signal="<results>/time_dependent/leaky_signal.csv",
    output:
        series="<results>/light_curves/synthetic_flare.csv",
    log:
        "<logs>/synthetic_flare.log",
    benchmark:
        "<benchmarks>/synthetic_flare.tsv"
    params:
        *uses(
            "light_curves.circle:observe",
            "light_curves.radius_km",
            "light_curves.alfven_speed_km_s",
            "light_curves.noise",
            "light_curves.seed",
        ),
    script:
        "../scripts/call.py"


rule recovered_loop:
    input:
        signal="<results>/time_dependent/leaky_signal.csv",
        series="<results>/light_curves/synthetic_flare.csv",
    output:
        fit="<results>/light_curves/fit.json",
        inference="<results>/light_curves/inference.json",
        loops="<results>/light_curves/loops.csv",
        figure=figure("light_curves/synthetic_flare"),
    log:
        "<logs>/recovered_loop.log",
    benchmark:
        "<benchmarks>/recovered_loop.tsv"
    params:
        *uses(
            "light_curves.circle:recover",
            "light_curves.radius_km",
            "light_curves.alfven_speed_km_s",
            "light_curves.model_error",
        ),
    script:
        "../scripts/call.py"


rule fit_series:
    input:
        series=lambda wildcards: local(
            PROJECT.file(OWN_SERIES[SERIES_NAMES[wildcards.stem]]["file"])
        ),
    output:
        fit="<results>/light_curves/own/{stem}.json",
        figure=figure("light_curves/own/{stem}"),
    log:
        "<logs>/fit_series/{stem}.log",
    benchmark:
        "<benchmarks>/fit_series/{stem}.tsv"
    params:
        *uses(
            "light_curves.own:fit_series",
            name=lambda wildcards: SERIES_NAMES[wildcards.stem],
            options=lambda wildcards: OWN_SERIES[SERIES_NAMES[wildcards.stem]],
        ),
    script:
        "../scripts/call.py"


rule series_events:
    input:
        fits=OWN_FITS,
    output:
        events="<results>/light_curves/events.csv",
    log:
        "<logs>/series_events.log",
    benchmark:
        "<benchmarks>/series_events.tsv"
    params:
        *uses("light_curves.own:gather", modes=[each.get("mode") for each in OWN_SERIES.values()]),
    script:
        "../scripts/call.py"


rule light_curves_section:
    input:
        loops="<results>/light_curves/loops.csv",
        fits=["<results>/light_curves/fit.json", *OWN_FITS],
        figures=expand(
            "<figures>/light_curves/{name}.png",
            name=["synthetic_flare", *(f"own/{stem}" for stem in SERIES_NAMES)],
        ),
    output:
        section="<results>/light_curves/section.html",
    log:
        "<logs>/light_curves_section.log",
    benchmark:
        "<benchmarks>/light_curves_section.tsv"
    params:
        *uses("light_curves.section:write", names=list(OWN_SERIES)),
    script:
        "../scripts/call.py"


rule light_curves:
    """A synthetic flare and your own series, fitted, and the report with that section."""
    input:
        rules.light_curves_section.output,
        rules.series_events.output if OWN_SERIES else [],
        "<results>/report.html",

# Fig. 1: the density profiles.


rule density_profiles:
    output:
        density="<results>/profiles/density.csv",
    log:
        "<logs>/density_profiles.log",
    benchmark:
        "<benchmarks>/density_profiles.tsv"
    params:
        *uses("tables.profiles:density", "profiles"),
    script:
        "../scripts/call.py"


rule fig01:
    input:
        density="<results>/profiles/density.csv",
    output:
        figure=figure("fig01_profiles"),
    log:
        "<logs>/fig01.log",
    benchmark:
        "<benchmarks>/fig01.tsv"
    params:
        *uses("figures.profiles:draw", "profiles.profile"),
    script:
        "../scripts/call.py"


rule profiles:
    """Fig. 1 and its table."""
    input:
        rules.fig01.output,

# Fig. 1: the density profiles.


rule density_profiles:
    input:
        settings=settings("density_profiles", "profiles"),
    output:
        density="<results>/profiles/density.csv",
    log:
        "<logs>/density_profiles.log",
    benchmark:
        "<benchmarks>/density_profiles.tsv"
    script:
        "../scripts/density_profiles.py"


rule fig01:
    input:
        density="<results>/profiles/density.csv",
        settings=settings("fig01", "profiles.profile"),
    output:
        figure=figure("fig01_profiles"),
    log:
        "<logs>/fig01.log",
    benchmark:
        "<benchmarks>/fig01.tsv"
    script:
        "../scripts/fig01_profiles.py"


rule profiles:
    """Fig. 1 and its table."""
    input:
        rules.fig01.output,

# Fig. 1: the density profiles.

plan.add(
    "density_profiles",
    "pipeline.tables.profiles:density",
    settings=["profiles"],
    writes=["results/profiles/density.csv"],
)
add_figure("fig01_profiles", "profiles", reads=["results/profiles/density.csv"])


rule profiles:
    """Fig. 1 and its table."""
    input:
        plan.targets(["fig01"]),

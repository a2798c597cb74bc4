# Figs. 5-8: a trapped and a leaky loop's response to a pulse (Appendix A).

PULSE = ["pulse.contrast", "pulse.steepness", "pulse.duration", "pulse.refinements"]

for regime, number, further in [
    ("trapped", 5, ["energy"]),
    ("leaky", 7, ["single_cosine", "alternative"]),
]:
    tables = {
        part: f"results/time_dependent/{regime}_{part}.csv"
        for part in ["snapshots", "signal", "frequency", "convergence", *further]
    }
    plan.add(
        f"{regime}_pulse",
        f"pipeline.tables.pulse:{regime}",
        settings=["series", "time_dependent", *PULSE, f"pulse.{regime}"],
        data=regime,
        screen="pipeline.tables.pulse:screen",
        writes=list(tables.values()),
    )
    add_figure(
        f"fig0{number}_{regime}_snapshots", "snapshots", data=regime, reads=[tables["snapshots"]]
    )
    add_figure(
        f"fig0{number+1}_{regime}_signal",
        "signal",
        data=regime,
        reads=[tables["signal"], tables["frequency"]],
    )


rule time_dependent:
    """Figs. 5-8 and their tables."""
    input:
        plan.targets(["fig05", "fig06", "fig07", "fig08"]),

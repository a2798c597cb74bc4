# Figs. 5-8: a trapped and a leaky loop's response to a pulse (Appendix A).

PULSE = [
    *TIME_DEPENDENT,
    "pulse.contrast",
    "pulse.steepness",
    "pulse.duration",
    "pulse.refinements",
]


rule trapped_pulse:
    input:
        settings=settings(
            "trapped_pulse", *PULSE, "pulse.trapped", precheck=prechecks.trapped_pulse
        ),
    output:
        snapshots="<results>/time_dependent/trapped_snapshots.csv",
        signal="<results>/time_dependent/trapped_signal.csv",
        frequency="<results>/time_dependent/trapped_frequency.csv",
        convergence="<results>/time_dependent/trapped_convergence.csv",
        energy="<results>/time_dependent/trapped_energy.csv",
    log:
        "<logs>/trapped_pulse.log",
    benchmark:
        "<benchmarks>/trapped_pulse.tsv"
    script:
        "../scripts/trapped_pulse.py"


rule fig05:
    input:
        snapshots="<results>/time_dependent/trapped_snapshots.csv",
        settings=settings("fig05"),
    output:
        figure=figure("fig05_trapped_snapshots"),
    log:
        "<logs>/fig05.log",
    benchmark:
        "<benchmarks>/fig05.tsv"
    script:
        "../scripts/fig05_fig07_snapshots.py"


rule fig06:
    input:
        signal="<results>/time_dependent/trapped_signal.csv",
        frequency="<results>/time_dependent/trapped_frequency.csv",
        settings=settings("fig06"),
    output:
        figure=figure("fig06_trapped_signal"),
    log:
        "<logs>/fig06.log",
    benchmark:
        "<benchmarks>/fig06.tsv"
    script:
        "../scripts/fig06_fig08_signal.py"


rule leaky_pulse:
    input:
        settings=settings("leaky_pulse", *PULSE, "pulse.leaky", precheck=prechecks.leaky_pulse),
    output:
        snapshots="<results>/time_dependent/leaky_snapshots.csv",
        signal="<results>/time_dependent/leaky_signal.csv",
        frequency="<results>/time_dependent/leaky_frequency.csv",
        convergence="<results>/time_dependent/leaky_convergence.csv",
        single_cosine="<results>/time_dependent/leaky_single_cosine.csv",
        alternative="<results>/time_dependent/leaky_alternative.csv",
    log:
        "<logs>/leaky_pulse.log",
    benchmark:
        "<benchmarks>/leaky_pulse.tsv"
    script:
        "../scripts/leaky_pulse.py"


rule fig07:
    input:
        snapshots="<results>/time_dependent/leaky_snapshots.csv",
        settings=settings("fig07"),
    output:
        figure=figure("fig07_leaky_snapshots"),
    log:
        "<logs>/fig07.log",
    benchmark:
        "<benchmarks>/fig07.tsv"
    script:
        "../scripts/fig05_fig07_snapshots.py"


rule fig08:
    input:
        signal="<results>/time_dependent/leaky_signal.csv",
        frequency="<results>/time_dependent/leaky_frequency.csv",
        settings=settings("fig08"),
    output:
        figure=figure("fig08_leaky_signal"),
    log:
        "<logs>/fig08.log",
    benchmark:
        "<benchmarks>/fig08.tsv"
    script:
        "../scripts/fig06_fig08_signal.py"


rule time_dependent:
    """Figs. 5-8 and their tables."""
    input:
        rules.trapped_pulse.output,
        rules.leaky_pulse.output,
        rules.fig05.output,
        rules.fig06.output,
        rules.fig07.output,
        rules.fig08.output,

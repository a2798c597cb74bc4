# Guo et al. (2016) from the equations: config -> tables -> figures and audit -> report.
# `snakemake --list-target-rules` names what can be built; docs/workflow.md explains it.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/project.smk"


configfile: PROJECT.config_file("config/config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/profiles.smk"
include: "workflow/rules/dispersion.smk"
include: "workflow/rules/inversion.smk"
include: "workflow/rules/time_dependent.smk"
include: "workflow/rules/kink.smk"
include: "workflow/rules/series.smk"
include: "workflow/rules/evidence.smk"
include: "workflow/rules/sweep.smk"
include: "workflow/rules/beyond.smk"
include: "workflow/rules/events.smk"
include: "workflow/rules/light_curves.smk"
# Include rules of your own here.
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/variants.smk"


rule all:
    """The whole paper: its figures, tables, audit and report."""
    default_target: True
    input:
        "<results>/report.html",
        [figure(name) for name in FIGURES],
        rules.plateau_figure.output,

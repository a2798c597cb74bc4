# Guo et al. (2016) from the equations: config -> tables -> figures and audit -> report.
#
# Each stage declares its jobs in `plan`, and workflow/rules/jobs.smk makes a rule of each.
# `snakemake --list-target-rules` names what can be built; docs/workflow.md explains it.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/setup.smk"
include: "workflow/rules/profiles.smk"
include: "workflow/rules/dispersion.smk"
include: "workflow/rules/inversion.smk"
include: "workflow/rules/time_dependent.smk"
include: "workflow/rules/kink.smk"
include: "workflow/rules/series.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/beyond.smk"
include: "workflow/rules/events.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"
include: "workflow/rules/jobs.smk"


rule all:
    """The whole paper: its figures, tables, audit and report."""
    default_target: True
    input:
        plan.targets(["report"]),

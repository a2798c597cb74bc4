"""The script of every rule: call the function that `uses(...)` names in the rule's params."""

from flareseis.pipeline.job import run

run(snakemake)  # noqa: F821

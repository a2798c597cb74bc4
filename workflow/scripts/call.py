"""The script of a user's rule that names its function with `uses`. No rule of ours does."""

from flareseis.pipeline.earlier_rules import call

call(snakemake)  # type: ignore[name-defined]

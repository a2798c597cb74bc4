"""What `make reproduce` and `flareseis reproduce` add to plain Snakemake."""

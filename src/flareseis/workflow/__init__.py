"""What the Snakemake workflow needs besides science: settings, freshness, and a launcher."""

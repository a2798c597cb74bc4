"""The page results/report.html and its optional sections."""

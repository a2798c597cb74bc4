"""Jobs that compare the tables with what the paper says."""

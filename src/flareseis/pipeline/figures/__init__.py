"""Jobs that draw one figure each from tables. They solve nothing."""

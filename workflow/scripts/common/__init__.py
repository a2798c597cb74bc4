"""Jobs that solve the equations and write tables."""

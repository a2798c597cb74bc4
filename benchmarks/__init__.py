"""Evidence for the solvers: a census of their answers and a benchmark of their speed."""

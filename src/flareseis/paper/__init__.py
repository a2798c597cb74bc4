"""Tables, figures and audit of Guo et al. (2016)."""

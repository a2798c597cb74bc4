"""The resistive kink eigenproblem (Guo et al. 2016, Appendix B)."""

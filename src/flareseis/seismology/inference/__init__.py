"""Bayesian inversion: posteriors, evidence and averages over the density profiles."""

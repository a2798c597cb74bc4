"""The one forward model: from a profile and physical parameters to periods and damping times."""

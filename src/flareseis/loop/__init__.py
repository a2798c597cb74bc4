"""The one forward model."""

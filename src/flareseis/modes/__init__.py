"""Eigenfrequencies of a cold cylinder, one module a method."""

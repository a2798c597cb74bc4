"""The flareseis command."""

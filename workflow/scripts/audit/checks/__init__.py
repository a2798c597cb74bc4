"""One function a qualitative claim, each a test of the tables that could fail."""

"""Workflow stages outside the paper: users' events, error bars and their calibration."""

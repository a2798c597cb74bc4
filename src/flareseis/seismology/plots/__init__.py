"""Figures of results, for the workflow and the commands. They read tables and solve nothing."""

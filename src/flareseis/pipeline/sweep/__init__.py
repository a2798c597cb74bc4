"""The `sweep` target: the two-mode solutions against one measurement at a time."""

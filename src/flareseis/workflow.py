"""The rules in a folder of format version 1 import this first. Tell their user what to do."""

raise SystemExit(
    "Error: this folder holds the rules of an earlier flareseis. Run `flareseis reproduce .` here "
    "to upgrade it; its config and results are kept."
)

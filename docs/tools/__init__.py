"""What makes and checks the manual."""

from pathlib import Path

DOCS = Path(__file__).parents[1]

"""Fill a module's HTML template. Every value is escaped, so users' text stays text."""

import base64
import math
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined


def render(module_file: str, **values: Any) -> str:
    """The template is the file beside the module with the suffix `.html`."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["number"] = _number
    template = Path(module_file).with_suffix(".html").read_text(encoding="utf-8")
    return environment.from_string(template).render(values)


def embedded(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()


def _number(value: float | None, digits: int = 4) -> str:
    if value is None or math.isnan(value):
        return "–"
    return f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}".replace("-", "−")

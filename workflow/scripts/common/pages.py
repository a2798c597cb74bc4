"""Fill a page of workflow/templates/. Every value is escaped, so users' text stays text."""

import base64
import math
import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape

# A symbol with its subscript, as plain text has it: v_Ai, ω_R. No config key or file name matches.
_SUBSCRIPT = re.compile(r"(?<![\w.])([ωρτvrkP])_([A-Za-z]{1,4})\b")


def render(template: Path, **values: Any) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["number"] = _number
    environment.filters["subscripts"] = _subscripts
    return environment.from_string(template.read_text(encoding="utf-8")).render(values)


def embedded(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()


def _subscripts(text: str) -> Markup:
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(text))))


def _number(value: float | None, digits: int = 4) -> str:
    if value is None or math.isnan(value):
        return "–"
    return f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}".replace("-", "−")

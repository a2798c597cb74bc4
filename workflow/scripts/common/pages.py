"""Fill a page of workflow/templates/. Every value is escaped, so users' text stays text."""

import base64
import math
import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

# A symbol with its subscript, as plain text has it: v_Ai, ω_R. No config key or file name matches.
_SUBSCRIPT = re.compile(r"(?<![\w.])([ωρτvrkP])_([A-Za-z]{1,4})\b")
_POWER_OF_TEN = re.compile(r"\b(\d(?:\.\d+)?)e\+?(-?)0?(\d+)\b")


def render(template: Path, **values: Any) -> str:
    """A template may include or import the files beside it, such as style.css."""
    environment = Environment(
        loader=FileSystemLoader(template.parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = _number
    environment.filters["subscripts"] = _subscripts
    environment.filters["prose"] = _prose
    return environment.get_template(template.name).render(values)


def embedded(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()


def _subscripts(text: str) -> Markup:
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(text))))


def _prose(text: str) -> Markup:
    """For our own sentences: subscripts, 1e+07 as a power, minus signs, and % beside its number."""
    text = _POWER_OF_TEN.sub(r"\1×10<sup>\2\3</sup>", str(_subscripts(text)))
    text = re.sub(r"(?<![\d.])1×10", "10", text).replace(" %", "\N{NO-BREAK SPACE}%")
    return Markup(re.sub(r"(?<!\w)-(?=\d)", "−", text))


def _number(value: float | None, digits: int = 4) -> str:
    if value is None or math.isnan(value):
        return "–"
    return f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}".replace("-", "−")

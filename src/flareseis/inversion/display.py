"""Inversion results as text for a terminal."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from flareseis.cli.output import aligned, bulleted
from flareseis.events.text import terminal_text
from flareseis.inversion.result import Row
from flareseis.output.wording import number

_POINTS_SHOWN = 5
_HEADINGS = {
    "profile": ("profile", ""),
    "steepness": ("mu or l/R", ""),
    "contrast": ("contrast", ""),
    "alfven_speed_km_s": ("v_Ai", "km/s"),
    "field_gauss": ("B", "G"),
    "transverse_alfven_time_s": ("R/v_Ai", "s"),
    "longitudinal_alfven_time_s": ("L/v_Ai", "s"),
    "length_over_radius": ("L/radius", ""),
    "sausage_period_s": ("P_saus", "s"),
    "sausage_damping_time_s": ("tau_saus", "s"),
    "kink_period_s": ("P_kink", "s"),
    "kink_damping_time_s": ("tau_kink", "s"),
    "tttb_steepness": ("TTTB", "mu or l/R"),
    "tttb_alfven_speed_km_s": ("TTTB", "v_Ai"),
}


def readable_text(results: Sequence[Mapping[str, Any]]) -> str:
    return "\n".join("\n".join(_lines(result)) + "\n" for result in results)


def _lines(result: Mapping[str, Any]) -> list[str]:
    lines = [f"{terminal_text(result['name'])}: {result['status']}"]
    notes, rows = result["notes"], result["solutions"]
    if result["status"] == "curve":
        rows = _sample(result["curves"])
        notes = [*notes, "These are a few points of each curve; --format csv gives them all."]
    if rows:
        lines += [f"  {line}" for line in _table(rows, result["fitted"])]
    return lines + bulleted(notes)


def _sample(curves: Sequence[Row]) -> list[Row]:
    rows = []
    for _, group in groupby(curves, lambda row: (row["profile"], row["piece"])):
        piece = list(group)
        places = {(len(piece) - 1) * i // (_POINTS_SHOWN - 1) for i in range(_POINTS_SHOWN)}
        rows += [piece[place] for place in sorted(places)]
    return rows


def _table(rows: Sequence[Row], fitted: Sequence[str]) -> list[str]:
    """Leaves out the fitted times, which only repeat the measurements."""
    keys = [key for key in _HEADINGS if key not in fitted and any(row.get(key) for row in rows)]
    headings = zip(*(_HEADINGS[key] for key in keys), strict=True)
    return aligned([*headings, *([_cell(row.get(key)) for key in keys] for row in rows)])


def _cell(value: str | float | None) -> str:
    if value is None:
        return "-"
    return value if isinstance(value, str) else number(value)

"""A summary as a LaTeX table that is fit to paste into a paper. It needs no package."""

import math
from collections.abc import Sequence
from itertools import groupby

from flareseis.io.display import latex_tabular, latex_text
from flareseis.io.write import Row
from flareseis.quantities import ALFVEN_SPEED, ALL, LONGITUDINAL_TIME, STEEPNESS, TRANSVERSE_TIME
from flareseis.seismology.summary import MEASURED, PREDICTED, SummaryColumn, used_columns

#: These only repeat other columns, and a page has little room.
_LEFT_OUT = ("edge_width_km", "kink_speed_km_s", "log_evidence", "warnings")
_LABELS = {
    "name": "Event",
    "profile": "Profile",
    "probability": "Prob.",
    STEEPNESS: r"$\mu$ or $l/R$",
    "trapped_contrast": r"trapping $\rho_\mathrm{i}/\rho_\mathrm{e}$",
}
_PLAIN_RANGE = (1e-3, 1e6)  # other numbers get a power of ten


def paper_table(rows: Sequence[Row]) -> str:
    """What belongs to the event stands in its first row only, and warnings under the table."""
    columns = _columns(rows)
    codes = list(dict.fromkeys(code for row in rows for code in row["warnings"].split()))
    body = []
    for _, group in groupby(rows, lambda row: row["name"]):
        body += _event_cells(list(group), columns, codes)
    headings = [_heading(column) for column in columns]
    head = [[label for label, _ in headings], [unit for _, unit in headings]]
    alignment = "".join("r" if each.key in (*ALL, "probability") else "l" for each in columns)
    table = latex_tabular(alignment, head, body)
    key = "; ".join(rf"{_marks([code], codes)}\,{latex_text(code)}" for code in codes)
    return f"{table}\nWarnings: {key}.\n" if codes else table


def _columns(rows: Sequence[Row]) -> list[SummaryColumn]:
    """One for each quantity, whose value, errors and limits share a cell."""
    left_out = set(_LEFT_OUT)
    answers = [row for row in rows if row.get("profile")]
    if len(answers) == len(rows):
        left_out.add("status")
    speed = SummaryColumn(ALFVEN_SPEED).titles
    if all(speed & row.keys() for row in answers):  # the Alfven times then add nothing
        left_out |= {TRANSVERSE_TIME, LONGITUDINAL_TIME}

    known = [SummaryColumn(key, x) for key in (*ALL, *_LABELS) for x in ("", MEASURED, PREDICTED)]
    by_title = {title: column for column in known for title in column.titles}
    titles = sorted(used_columns(rows), key=lambda title: title not in ("name", "profile"))
    columns = dict.fromkeys(by_title.get(title, SummaryColumn(title)) for title in titles)
    return [column for column in columns if column.key not in left_out]


def _event_cells(
    rows: Sequence[Row], columns: Sequence[SummaryColumn], codes: list[str]
) -> list[list[str]]:
    table = [[_cell(row, column) for column in columns] for row in rows]
    of_the_profile = [SummaryColumn(key) for key in ("profile", STEEPNESS, "probability")]
    for place, column in enumerate(columns):
        if column not in of_the_profile and len({cells[place] for cells in table}) == 1:
            for cells in table[1:]:
                cells[place] = ""
    after_the_name = min(1, len(columns) - 1)
    for row, cells in zip(rows, table, strict=True):
        cells[after_the_name] += _marks(row["warnings"].split(), codes)
    return table


def _marks(chosen: Sequence[str], codes: list[str]) -> str:
    """The raised letters of these warnings, which follow the order of all the `codes`."""
    letters = [chr(ord("a") + place) for place, code in enumerate(codes) if code in chosen]
    return rf"$^\mathrm{{{','.join(letters)}}}$" if letters else ""


def _heading(column: SummaryColumn) -> tuple[str, str]:
    quantity = ALL.get(column.key)
    label = _LABELS.get(column.key) or (quantity.math if quantity else latex_text(column.key))
    qualifier = {MEASURED: "measured", PREDICTED: "model"}.get(column.prefix)
    unit = ", ".join(filter(None, (quantity and quantity.math_unit, qualifier)))
    return label, f"({unit})" if unit else ""


def _cell(row: Row, column: SummaryColumn) -> str:
    entry = column.entry(row)
    value = entry.value
    if isinstance(value, str):
        return latex_text(value)
    if entry.is_undamped:
        return r"$\infty$"
    if value is None and (entry.lower_limit or entry.upper_limit):
        return _range(entry.lower_limit, entry.upper_limit)
    if value is None:
        return _range(entry.least, entry.most)
    if column.key == "probability":
        return f"${value:.2f}$"
    if entry.p16 is not None and entry.p84 is not None:
        return _with_errors(value, entry.p84 - value, value - entry.p16)
    if entry.plus_dex:
        logarithm = _with_errors(math.log10(value), entry.plus_dex, entry.minus_dex or 0)
        return f"$10^{{{logarithm.strip('$')}}}$"
    if entry.plus:
        return _with_errors(value, entry.plus, entry.minus or 0)
    return f"${_number(value)}$" if column.key in ALL else f"${value:.10g}$"


def _range(least: float | None, most: float | None) -> str:
    if least is None or most is None:
        end = least or most
        return f"${'>' if least else '<'}{_number(end)}$" if end else "--"
    return f"${_number(least)}$--${_number(most)}$"


def _with_errors(value: float, plus: float, minus: float) -> str:
    """The smaller error has two digits, and the value is rounded to match."""
    if not (plus or minus):
        return f"${_number(value)}$"
    exponent = _exponent(value)
    scaled = [x / 10.0**exponent for x in (value, plus, minus)]
    decimals = 1 - math.floor(math.log10(min(x for x in scaled[1:] if x)))
    centre, above, below = (f"{round(x, decimals):.{max(decimals, 0)}f}" for x in scaled)
    text = rf"{centre}\pm{above}" if above == below else f"{centre}^{{+{above}}}_{{-{below}}}"
    return rf"$({text})\times10^{{{exponent}}}$" if exponent else f"${text}$"


def _number(value: float) -> str:
    exponent = _exponent(value)
    digits = f"{value / 10.0**exponent:.3g}" if abs(value) < 999.5 or exponent else f"{value:.0f}"
    return rf"{digits}\times10^{{{exponent}}}" if exponent else digits


def _exponent(value: float) -> int:
    is_plain = not value or _PLAIN_RANGE[0] <= abs(value) < _PLAIN_RANGE[1]
    return 0 if is_plain else math.floor(math.log10(abs(value)))

"""A summary as a LaTeX table that is fit to paste into a paper. It needs no package."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from flareseis.io.write import Row, latex_text
from flareseis.quantities import ALFVEN_SPEED, ALL, STEEPNESS, TRANSVERSE_TIME, with_unit
from flareseis.seismology.summary import ENDINGS, MEASURED, PREDICTED, used_columns

#: These only repeat other columns, and a page has little room.
_LEFT_OUT = ("edge_width_km", "kink_speed_km_s", "log_evidence", "longitudinal_alfven_time_s")
_LABELS = {
    "name": "Event",
    "profile": "Profile",
    "probability": "Prob.",
    STEEPNESS: r"$\mu$ or $l/R$",
    "trapped_contrast": r"trapping $\rho_\mathrm{i}/\rho_\mathrm{e}$",
}
_PARTS = ("err", "err_plus", "err_minus", "lower_limit", "upper_limit", "undamped")
_PLAIN_RANGE = (1e-3, 1e6)  # other numbers get a power of ten


class LatexColumn(NamedTuple):
    """A quantity, whose value, errors and limits stand in one cell; or else a column of text."""

    prefix: str
    key: str

    def field(self, part: str, unit: str | None = None) -> str:
        """The title of a part of its measurement, such as `length_err_km`."""
        quantity = ALL[self.key]
        unit = quantity.unit if unit is None and part != "undamped" else unit or ""
        return self.prefix + with_unit(f"{quantity.name}_{part}", unit)

    @property
    def titles(self) -> set[str]:
        titles = {self.prefix + self.key + ending for ending in ENDINGS}
        if self.key in ALL:
            titles |= {self.field(part) for part in _PARTS}
            titles |= {self.field(f"{part}_dex", "") for part in _PARTS}
        return titles


def paper_table(rows: Sequence[Row]) -> str:
    """What belongs to the event stands in its first row only, and warnings under the table."""
    columns = list(dict.fromkeys(_columns(rows)))
    codes = list(dict.fromkeys(code for row in rows for code in row["warnings"].split()))
    align = "".join("r" if each.key in (*ALL, "probability") else "l" for each in columns)
    labels, units = zip(*map(_heading, columns), strict=True) if columns else ((), ())
    lines = [rf"\begin{{tabular}}{{{align}}}", r"\hline", _line(labels), _line(units), r"\hline"]
    for _, group in groupby(rows, lambda row: row["name"]):
        of_event = list(group)
        table = [[_cell(row, column) for column in columns] for row in of_event]
        before_profile = [x.key != "profile" and _is_the_events(x, of_event) for x in columns]
        for number, (row, cells) in enumerate(zip(of_event, table, strict=True)):
            shown = [
                "" if number and same else x for x, same in zip(cells, before_profile, strict=True)
            ]
            numbers = sorted(map(codes.index, row["warnings"].split()))
            if marks := ",".join(map(_mark, numbers)):
                shown[min(1, len(shown) - 1)] += rf"$^\mathrm{{{marks}}}$"
            lines.append(_line(shown))
    lines += [r"\hline", r"\end{tabular}"]
    if codes:
        key = (rf"$^\mathrm{{{_mark(n)}}}$\,{latex_text(code)}" for n, code in enumerate(codes))
        lines += ["", f"Warnings: {'; '.join(key)}."]
    return "\n".join(lines) + "\n"


def _columns(rows: Sequence[Row]) -> Iterator[LatexColumn]:
    quantities = [
        LatexColumn(start, key) for key in (*ALL, *_LABELS) for start in ("", MEASURED, PREDICTED)
    ]
    by_title = {title: column for column in quantities for title in column.titles}
    left_out = {*_LEFT_OUT, "warnings"}
    if all(row.get("profile") for row in rows):
        left_out.add("status")
    if all(LatexColumn("", ALFVEN_SPEED).titles & row.keys() for row in rows if row.get("profile")):
        left_out.add(TRANSVERSE_TIME)
    else:
        left_out.remove("longitudinal_alfven_time_s")
    titles = used_columns(rows)
    for title in sorted(titles, key=lambda title: title not in ("name", "profile")):
        if (column := by_title.get(title, LatexColumn("", title))).key not in left_out:
            yield column


def _is_the_events(column: LatexColumn, rows: Sequence[Row]) -> bool:
    is_result = column.key in (STEEPNESS, "probability") and not column.prefix
    return not is_result and len({_cell(row, column) for row in rows}) == 1


def _heading(column: LatexColumn) -> tuple[str, str]:
    quantity = ALL.get(column.key)
    label = _LABELS.get(column.key) or (quantity.math if quantity else latex_text(column.key))
    qualifier = {MEASURED: "measured", PREDICTED: "model"}.get(column.prefix)
    unit = ", ".join(filter(None, (quantity and quantity.math_unit, qualifier)))
    return label, f"({unit})" if unit else ""


def _cell(row: Row, column: LatexColumn) -> str:
    value, low, high, least, most = (row.get(column.prefix + column.key + x) for x in ENDINGS)
    if isinstance(value, str):
        return latex_text(value)
    if column.key == "probability" and value is not None:
        return f"${value:.2f}$"
    if value is not None and low is not None and high is not None:
        return _with_errors(value, high - value, value - low)
    if column.key in ALL and (measured := _measurement(row, column, value)):
        return measured
    if value is None:
        return _range(least, most)
    return f"${_number(value)}$" if column.key in ALL else f"${value:.10g}$"


def _measurement(row: Row, column: LatexColumn, value: float | None) -> str | None:
    """A measurement that is more than a plain value."""
    error, plus, minus, lower, upper, undamped = (row.get(column.field(x)) for x in _PARTS)
    if undamped:
        return r"$\infty$"
    if value is None:
        return _range(lower, upper) if lower or upper else None
    dex, above, below = (row.get(column.field(f"{part}_dex", "")) for part in _PARTS[:3])
    if dex or above:
        logarithm = _with_errors(math.log10(value), dex or above or 0, dex or below or 0)
        return f"$10^{{{logarithm.strip('$')}}}$"
    return _with_errors(value, error or plus or 0, error or minus or 0) if error or plus else None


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


def _mark(number: int) -> str:
    return chr(ord("a") + number)


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"

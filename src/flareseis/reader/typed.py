"""Rows of cells from a table whose columns have types: astropy's or pandas'."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from flareseis.events.arguments import as_cell
from flareseis.events.cells import Cell
from flareseis.reader.grid import Grid, Row, check_size


def grid_in_memory(source: object) -> Grid | None:
    """The grid of a DataFrame or an astropy table. Whoever has one has imported its package."""
    pandas, tables = sys.modules.get("pandas"), sys.modules.get("astropy.table")
    if pandas and isinstance(source, pandas.DataFrame):
        return _frame_grid(source)
    if tables and isinstance(source, tables.Table):
        return table_grid(source)
    return None


def table_grid(table: Any, sheet: str = "") -> Grid:
    check_size(rows=len(table), cells=len(table) * len(table.colnames))
    columns = list(table.itercols())
    units = [_unit_text(getattr(column, "unit", None)) for column in columns]
    return _grid(table.colnames, map(_cells, columns), units)._replace(sheet=sheet)


def _cells(column: Any) -> list[Cell]:
    import numpy as np
    from astropy.units import Quantity

    values = column.value if isinstance(column, Quantity) else column
    if not isinstance(values, np.ndarray):  # times, coordinates and the like
        return [" ".join(str(item).split()) for item in values]
    mask = np.broadcast_to(getattr(values, "mask", False), values.shape)
    items = np.asarray(getattr(values, "unmasked", values))
    return ["" if np.all(hidden) else as_cell(x) for x, hidden in zip(items, mask, strict=True)]


def _unit_text(unit: Any) -> str:
    """The unit as a header would have it: `1e9 cm-3`, or `dex(K)` for logarithms."""
    from astropy.units import DexUnit, UnitBase, UnrecognizedUnit

    if isinstance(unit, DexUnit):
        return f"dex({_unit_text(unit.physical_unit)})"
    if not isinstance(unit, UnitBase) or isinstance(unit, UnrecognizedUnit):
        return "" if unit is None else str(unit)
    powers = zip(unit.bases, unit.powers, strict=True)
    text = " ".join(f"{base}{'' if power == 1 else power}" for base, power in powers)
    if unit.scale == 1:
        return text
    mantissa, exponent = f"{unit.scale:.14e}".split("e")
    return f"{float(mantissa):.15g}e{int(exponent)} {text}"


def _frame_grid(frame: Any) -> Grid:
    check_size(rows=len(frame), cells=frame.size)
    titles = [" ".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in frame.columns]
    columns = [frame.iloc[:, position] for position in range(len(titles))]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        # An index counts as a column unless it only numbers the rows.
        if name not in titles and (name is not None or values.dtype.kind not in "iu"):
            titles.append("label" if name is None else str(name))
            columns.append(values)
    cells = ([as_cell(item) for item in column.array] for column in columns)
    return _grid(titles, cells, [""] * len(titles))


def _grid(titles: Sequence[str], columns: Iterable[list[Cell]], units: list[str]) -> Grid:
    """The rows of events count from 1."""
    rows = [Row(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), 1)]
    header = [Row(0, [title.strip() for title in titles])] if titles else []
    return Grid([*header, *rows], units=units, prefers_point=True)

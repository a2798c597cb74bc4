"""Rows of cells from a table whose columns have types: astropy's or pandas'."""

import math
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from flareseis.reader.cells import Cell, as_cell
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
    columns = _unfolded(table) or dict(table.columns)
    length = max(map(len, columns.values()), default=0)
    check_size(rows=length, cells=length * len(columns))
    units = [_unit_text(getattr(column, "unit", None)) for column in columns.values()]
    grid = _grid(list(columns), map(_cells, columns.values()), units)
    moments = {title: column for title, column in columns.items() if hasattr(column, "isot")}
    return grid._replace(sheet=sheet, meta=table.meta, moments=moments)


def _unfolded(table: Any) -> dict[str, Any]:
    """The columns of a table whose one row holds them as arrays, as IDL writes it.

    An array with two channels gives two columns, such as `FLUX 1` and `FLUX 2`.
    """
    shapes = [column.shape for column in table.itercols()]
    if len(table) != 1 or len({shape[1:2] for shape in shapes}) != 1 or len(shapes[0]) == 1:
        return {}
    check_size(rows=shapes[0][1], cells=sum(map(math.prod, shapes)))
    columns = {}
    for title, column in table.columns.items():
        channels = column.reshape(column.shape[1], -1)
        for index in range(channels.shape[1]):
            columns[f"{title} {index + 1}" if column.ndim > 2 else title] = channels[:, index]
    return columns


def _cells(column: Any) -> list[Cell]:
    import numpy as np
    from astropy.time import Time
    from astropy.units import Quantity

    values = column.value if isinstance(column, Quantity | Time) else column
    if not isinstance(values, np.ndarray):  # coordinates and the like
        return [" ".join(str(item).split()) for item in values]
    mask = np.broadcast_to(getattr(values, "mask", False), values.shape)
    is_hidden = np.asarray(mask.all(axis=tuple(range(1, mask.ndim))))
    items = np.asarray(getattr(values, "unmasked", values))
    if items.ndim == 1 and items.dtype.kind in "fiu":  # the same as as_cell, but all at once
        is_narrow = items.dtype.kind == "f" and items.itemsize < 8
        items = (items.astype(str).astype(float) if is_narrow else items).tolist()
    return ["" if hidden else as_cell(x) for x, hidden in zip(items, is_hidden, strict=True)]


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

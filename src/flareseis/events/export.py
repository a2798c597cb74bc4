"""Events as a pandas or an astropy table, in columns that `read_events` reads back."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from flareseis.events.records import FIELDS
from flareseis.events.titles import read_title
from flareseis.reader.cells import Cell

if TYPE_CHECKING:
    from astropy.table import MaskedColumn, Table
    from pandas import DataFrame

Cells = Mapping[str, Cell]


def data_frame(records: Sequence[Cells], extras: Sequence[Cells]) -> "DataFrame":
    """The titles are the records' keys, which carry the units. An empty cell is NaN."""
    from pandas import DataFrame

    return DataFrame(_columns(records, extras))


def astropy_table(records: Sequence[Cells], extras: Sequence[Cells]) -> "Table":
    """The units belong to the columns, not to their titles. An empty cell is masked."""
    from astropy.table import Table

    table = Table()
    for key, cells in _columns(records, extras).items():
        title, unit = FIELDS.get(key, (key, ""))
        table[title] = masked_column(cells, unit)
    return table


def masked_column(cells: Sequence[Cell | None], unit: str) -> "MaskedColumn":
    """None is masked. One cell of text makes all of them text, and then there is no unit."""
    from astropy.table import MaskedColumn

    mask = [cell is None for cell in cells]
    if all(mask) or any(isinstance(cell, str) for cell in cells):
        return MaskedColumn(["" if cell is None else str(cell) for cell in cells], mask=mask)
    if any(cell is True for cell in cells):  # FITS would write a masked flag as true
        mask = [False] * len(cells)
    filled = [False if cell is None else cell for cell in cells]
    return MaskedColumn(filled, mask=mask, unit=unit or None)


def _columns(records: Sequence[Cells], extras: Sequence[Cells]) -> dict[str, list[Cell | None]]:
    present = set().union(*records)
    keys = ["name", *(key for key in FIELDS if key in present)]
    columns = {key: [record.get(key) for record in records] for key in keys}
    for title in dict.fromkeys(title for extra in extras for title in extra):
        # A column that was left unused must not come back as a measurement.
        key = f"unused {title}" if read_title(title) else title
        while key in columns:
            key = f"unused {key}"
        columns[key] = [None if (cell := extra.get(title)) == "" else cell for extra in extras]
    return columns

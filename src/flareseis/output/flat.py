"""Results as flat tables: the rows of a CSV file, a DataFrame or an astropy table."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from flareseis.events.export import masked_column
from flareseis.quantities import unit_of

if TYPE_CHECKING:
    from astropy.table import Table
    from pandas import DataFrame

Row = dict[str, Any]
Record = Mapping[str, Any]  # a result in the form of its JSON

# Without leading zeros, and short enough for a float, so that no identifier is altered.
_EXACT_NUMBER = re.compile(
    r"(?=.{1,15}$)[+-]?(?:0|[1-9]\d*)(?:\.\d+(?:[eE][+-]?\d\d?)?)?", re.ASCII
)


class Flat(NamedTuple):
    """How one kind of result is flattened. Programs count columns, so new ones go at the end."""

    own_columns: tuple[str, ...]
    own_rows: Callable[[Record], Iterable[Row]]
    last_columns: tuple[str, ...] = ()  # ours too, but added since the input's were first passed on

    def columns(self, extras: Iterable[Mapping[str, Any]]) -> list[str]:
        """Ours, and then the input's columns that only travel with the events."""
        titles = dict.fromkeys(title for extra in extras for title in extra)
        return [*self.own_columns, *map(self._title, titles), *self.last_columns]

    def rows(self, result: Record) -> Iterator[Row]:
        extra = {self._title(title): cell for title, cell in result.get("extra", {}).items()}
        return (row | extra for row in self.own_rows(result))

    def _title(self, title: str) -> str:
        is_taken = title in (*self.own_columns, *self.last_columns) or title.startswith("input ")
        return f"input {title}" if is_taken else title


def number_or_text(key: str, cell: Any) -> Any:
    """A passed-on cell of a text file is text. A format with types gets it as the number it is."""
    if key == "name" or not isinstance(cell, str) or not _EXACT_NUMBER.fullmatch(cell):
        return cell
    return int(cell) if cell.lstrip("+-").isdigit() else float(cell)


def filled_columns(columns: Sequence[str], rows: Sequence[Row]) -> dict[str, list[Any]]:
    """The columns that hold anything, with None for an empty cell."""
    cells = {key: [None if row.get(key) == "" else row.get(key) for row in rows] for key in columns}
    return {key: column for key, column in cells.items() if any(x is not None for x in column)}


def data_frame(columns: Sequence[str], rows: Sequence[Row]) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(filled_columns(columns, rows))


def astropy_table(columns: Sequence[str], rows: Sequence[Row]) -> "Table":
    """A column has the unit that its key ends with. An empty cell is masked."""
    from astropy.table import Table

    filled = filled_columns(columns, rows)
    return Table({key: masked_column(cells, unit_of(key)) for key, cells in filled.items()})

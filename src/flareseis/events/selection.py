"""Take one event out of a table: by its name, or as a row of pandas or astropy."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from flareseis.errors import InputError
from flareseis.events.event import Event

if TYPE_CHECKING:
    from pandas import DataFrame


def by_name(items: Iterable[Any], name: str, as_table: Callable[[], "DataFrame"]) -> Any:
    """The event or result of this name, or else the column of this title."""
    named = [item for item in items if item.name == name]
    if len(named) > 1:
        raise KeyError(f"{len(named)} events are named {name!r}; choose one by its number")
    if named:
        return named[0]
    table = as_table()
    if name in table.columns:
        return table[name]
    similar = get_close_matches(name, [*(item.name for item in items), *table.columns], n=1)
    hint = f"; did you mean {similar[0]!r}?" if similar else ""
    raise KeyError(f"there is no event or column named {name!r}{hint}")


def single_event(given: Any) -> Event | None:
    """An event, or a row of a DataFrame or of an astropy table as one. None for anything else."""
    if isinstance(given, Event):
        return given
    if hasattr(given, "to_frame") and not any(isinstance(cell, Event) for cell in given):
        one_row = given.to_frame().T.infer_objects()
    elif hasattr(given, "table") and hasattr(given, "colnames"):
        one_row = given.table[[given.index]]
    else:
        return None
    from flareseis.events.reader.table import read_events

    (row,) = read_events(one_row).rows
    if not isinstance(row, Event):
        raise InputError(row.message)
    return row

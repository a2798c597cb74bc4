"""Take one event, one result or one column out of a table, by its name."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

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

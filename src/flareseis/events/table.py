"""The events of a table, with the rows that gave none, and taking one out by its name."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from flareseis.events.event import Event, as_extra, columns_and_rows, title_and_unit
from flareseis.io.display import html_table, text_table
from flareseis.io.write import astropy_table, data_frame
from flareseis.quantities import MEASURABLE
from flareseis.text import terminal_text

if TYPE_CHECKING:
    from astropy.table import Table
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


_MOST_SHOWN = 20  # events, and likewise messages, in a printed table


class _NameAndMessage(NamedTuple):
    name: str
    message: str


class BadRow(_NameAndMessage):
    """A row that gave no event. The message names the row, the column and the cause.

    It unpacks as `(name, message)`. `extra` holds the row's unused cells, as an event's does.
    """

    extra: Mapping[str, str | float] = MappingProxyType({})

    def __new__(
        cls, name: str, message: str, extra: Mapping[str, str | float] | None = None
    ) -> Self:
        row = super().__new__(cls, name, message)
        row.extra = as_extra(extra)
        return row


@dataclass(frozen=True, repr=False)
class EventTable:
    """A table's rows in file order, with distinct names, and what its user should be told.

    Its length, its items and iterating over it are those of `events`; `rows` has the bad ones too.
    """

    rows: tuple[Event | BadRow, ...]
    notes: tuple[str, ...] = ()

    @property
    def events(self) -> list[Event]:
        return list(self._events)

    @property
    def problems(self) -> list[BadRow]:
        return [row for row in self.rows if isinstance(row, BadRow)]

    @cached_property
    def _events(self) -> tuple[Event, ...]:
        return tuple(row for row in self.rows if isinstance(row, Event))

    def __len__(self) -> int:
        return len(self._events)

    def __iter__(self) -> Iterator[Event]:
        return iter(self._events)

    def __getitem__(self, index: Any) -> Any:
        """An event by its number or name, a column by its title, or a table of a slice."""
        if isinstance(index, str):
            return by_name(self._events, index, self.to_pandas)
        if isinstance(index, slice):
            return EventTable(self._events[index])
        return self._events[index]

    def to_pandas(self) -> "DataFrame":
        """One row an event, with the units in the columns' titles."""
        return data_frame(*columns_and_rows(self._events), keep_empty=True)

    def to_table(self) -> "Table":
        """An astropy table with one row an event, and units."""
        return astropy_table(*columns_and_rows(self._events), title_and_unit, keep_empty=True)

    def __repr__(self) -> str:
        messages = map(terminal_text, self._messages())
        return "\n".join([self._caption(), *text_table(self._shown(), str.ljust), *messages])

    def _repr_html_(self) -> str:
        titles, *rows = self._shown()
        return html_table(self._caption(), titles, rows, self._messages())

    def _caption(self) -> str:
        caption = f"{len(self)} event{'' if len(self) == 1 else 's'}"
        if bad := len(self.problems):
            caption += f" and {bad} bad row{'' if bad == 1 else 's'}"
        if len(self) > _MOST_SHOWN:
            caption += f" (the first {_MOST_SHOWN} are shown)"
        return caption

    def _shown(self) -> list[list[str]]:
        """The titles, then the rows."""
        events = self._events[:_MOST_SHOWN]
        keys = [key for key in MEASURABLE if any(getattr(event, key) for event in events)]
        others = list(dict.fromkeys(title for event in events for title in event.extra))
        rows = [
            [
                event.name,
                *(str(getattr(event, key) or "") for key in keys),
                *(str(event.extra.get(title, "")) for title in others),
            ]
            for event in events
        ]
        return [["name", *keys, *others], *rows]

    def _messages(self) -> list[str]:
        messages = [f"error: {name}: {message}" for name, message in self.problems]
        messages += [f"note: {note}" for note in self.notes]
        hidden = len(messages) - _MOST_SHOWN
        more = [f"and {hidden} more, in `problems` and `notes`"] if hidden > 0 else []
        return messages[:_MOST_SHOWN] + more

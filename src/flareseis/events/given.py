"""The events in whatever a user passes to `invert` or `infer`."""

from collections.abc import Iterable
from typing import Any

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.event_table import BadRow, EventTable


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
    (row,) = _read(one_row).rows
    if not isinstance(row, Event):
        raise InputError(row.message)
    return row


def as_rows(events: Any, taker: str) -> tuple[Event | BadRow, ...]:
    """The rows of an event table, a DataFrame, an astropy Table or any collection of events."""
    if hasattr(events, "columns"):
        events = _read(events)
    if isinstance(events, EventTable):
        return events.rows
    is_many = isinstance(events, Iterable) and not isinstance(events, str)
    rows: tuple[Any, ...] = tuple(events) if is_many else (events,)
    for row in rows:
        if not isinstance(row, Event | BadRow):
            raise InputError(f"{taker} takes an Event, or a list or table of them, not {row!r}")
    return rows


def _read(table: Any) -> EventTable:
    """Imported late, so that a workflow job that reads no table does not depend on the reader."""
    from flareseis.events.reader.table import read_events

    return read_events(table)

"""Cut an event table into batches that stay put when rows are edited, added or reordered."""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.read import read_events
from flareseis.events.table import EventTable
from flareseis.text import file_stem

Record = dict[str, Any]

# A batch holds enough events to outweigh its jobs' start-up, and few enough that editing one row
# costs seconds. The size doubles with the table's, so that there are about this many batches.
_BATCH_SIZES, _BATCHES = (16, 32, 64, 128), 12
_OPTIONS = ("encoding", "decimal", "sheet", "mode", "columns", "scale", "distance", "defaults")


class Catalogue:
    """The configured table as the rules need it. A faulty table is empty, and keeps its fault."""

    keys = tuple(f"events.{name}" for name in _OPTIONS)  # those of `read_events`

    def __init__(self, path: Path, settings: Mapping[str, Any]) -> None:
        options = {key.removeprefix("events."): settings[key] for key in self.keys}
        self.path, self._fault = str(path), None
        try:
            table = read_events(path, **{k: v for k, v in options.items() if v != "auto"})
        except InputError as error:  # which must not stop the paper
            table, self._fault = EventTable(()), error
        self.extras = {row.name: dict(row.extra) for row in table.rows}
        self.notes = list(table.notes)
        self.bad_rows = {row.name: row.message for row in table.problems}
        self.batches = batches(table.events)
        self.figures = {e.name: f"events/{file_stem(e.name)}.png" for e in table.events}

    def stop_if_faulty(self, wildcards: object) -> list[str]:
        """An input function without files, so that a fault stops only runs that need the table."""
        if self._fault:
            sys.exit(f"Error: {self._fault}")
        return []


def batches(events: list[Event]) -> dict[str, list[Record]]:
    """Group events by the leading bits of a digest of their names, taking more where crowded."""
    by_bits = {
        f"{int.from_bytes(hashlib.sha256(file_stem(event.name).encode()).digest()):0256b}": event
        for event in events
    }

    size = next((n for n in _BATCH_SIZES if len(events) <= n * _BATCHES), _BATCH_SIZES[-1])

    def split(prefix: str, members: list[str]) -> Iterator[tuple[str, list[Record]]]:
        if len(members) > size:
            for bit in "01":
                yield from split(prefix + bit, [m for m in members if m[len(prefix)] == bit])
        elif members:
            yield f"b{prefix}", [by_bits[member].to_record() for member in members]

    return dict(split("", sorted(by_bits)))

"""Cut an event table into batches that stay put when rows are edited, added or reordered."""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.reader.table import EventTable, read_events
from flareseis.events.text import file_stem

Record = dict[str, Any]

_BATCH_SIZE = 16  # enough work to outweigh a job's start-up


class Catalogue:
    """The configured table as the rules need it. A faulty table is empty, and keeps its fault."""

    keys = ("events.encoding", "events.decimal", "events.sheet")  # the options of `read_events`

    def __init__(self, path: Path, settings: Mapping[str, Any]) -> None:
        options = {key.removeprefix("events."): settings[key] for key in self.keys}
        self.path, self._fault = str(path), None
        try:
            table = read_events(path, **{k: v for k, v in options.items() if v != "auto"})
        except InputError as error:  # which must not stop the paper
            table, self._fault = EventTable(()), error
        self.names = [row.name for row in table.rows]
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

    def split(prefix: str, members: list[str]) -> Iterator[tuple[str, list[Record]]]:
        if len(members) > _BATCH_SIZE:
            for bit in "01":
                yield from split(prefix + bit, [m for m in members if m[len(prefix)] == bit])
        elif members:
            yield f"b{prefix}", [by_bits[member].to_record() for member in members]

    return dict(split("", sorted(by_bits)))

"""Cut an event table into batches that stay put when rows are edited, added or reordered."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

from flareseis.events.event import Event
from flareseis.events.reader.table import EventTable, read_events
from flareseis.events.text import file_stem

Record = dict[str, Any]

_BATCH_SIZE = 16  # enough work to outweigh a job's start-up


def configured_table(settings: Mapping[str, Any]) -> EventTable:
    options = {key: settings[f"events.{key}"] for key in ("encoding", "decimal", "sheet")}
    stated = {key: value for key, value in options.items() if value != "auto"}
    return read_events(settings["events.table"], **stated)


def figure_file(name: str) -> str:
    return f"figures/events/{file_stem(name)}.png"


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

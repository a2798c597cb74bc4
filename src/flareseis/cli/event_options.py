"""The flags that describe events, and the events that they give."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path

from flareseis.cli.options import flag
from flareseis.cli.output import report
from flareseis.errors import InputError
from flareseis.events.event import QUANTITIES, Event
from flareseis.events.reader.table import BadRow, read_events


def add_event_options(parser: argparse.ArgumentParser) -> None:
    """A table or one event's flags, as `read_rows` takes them."""
    parser.add_argument(
        "table", nargs="?", type=Path, metavar="TABLE", help="events as CSV or xlsx"
    )
    event = parser.add_argument_group(
        "one event, in place of a table",
        'Each value needs a unit and may have an error: "15 +- 1.5 s".',
    )
    event.add_argument("--name", help="the event's name in the output")
    for key, observable in QUANTITIES.items():
        event.add_argument(flag(key), metavar="VALUE", help=f'such as "{observable.example}"')
    table = parser.add_argument_group("reading the table")
    table.add_argument("--encoding", help="its code page, such as cp1251")
    table.add_argument("--decimal", choices=(".", ","), metavar="MARK", help='"." or ","')
    table.add_argument("--sheet", help="the worksheet of an xlsx file")


def read_rows(arguments: argparse.Namespace) -> Sequence[Event | BadRow]:
    """The rows of the table, or the one event that the flags describe."""
    given = {key: text for key in QUANTITIES if (text := getattr(arguments, key)) is not None}
    reading = {key: getattr(arguments, key) for key in ("encoding", "decimal", "sheet")}
    if arguments.table is None:
        if arguments.plot and arguments.plot.is_file() and not given:
            raise InputError("put the table before --plot, which takes the next word as its path")
        if not given:
            raise InputError("give a table of events, or measurements like --sausage-period 15s")
        if unused := [key for key, value in reading.items() if value is not None]:
            raise InputError(f"{flag(unused[0])} applies to a table only")
        return [event_from_flags("event" if arguments.name is None else arguments.name, given)]
    if given or arguments.name is not None:
        raise InputError(f"give either a table or {flag(next(iter(given), 'name'))}, not both")
    table = read_events(arguments.table, **reading)
    for note in table.notes:
        report(f"note: {note}")
    return table.rows


def event_from_flags(name: str, given: Mapping[str, str]) -> Event:
    """An event whose faults are reported by flag."""
    try:
        return Event(name, **given)
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        raise InputError(f"{flag(key)}: {cause}" if key in given else str(error)) from None

"""The flags that describe events, and the events that they give."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flareseis.cli.options import add_file_options, flag
from flareseis.errors import InputError
from flareseis.progress import report
from flareseis.quantities import MODES, QUANTITIES

if TYPE_CHECKING:
    from flareseis.events.event import Event
    from flareseis.events.event_table import BadRow

_TABLE_FLAGS = ("mode", "column", "encoding", "decimal", "sheet")


def add_event_options(parser: argparse.ArgumentParser) -> None:
    """A table or one event's flags, as `read_rows` takes them."""
    parser.add_argument(
        "table",
        nargs="?",
        type=Path,
        metavar="TABLE",
        help="events as CSV or other text, xlsx, LaTeX, ECSV, MRT, IPAC, FITS, VOTable or HTML",
    )
    event = parser.add_argument_group(
        "measurements",
        "These give one event, or fill the rows of a table that lack them. Write them like\n"
        '"15 s", "15 +- 1.5 s", "15 +2 -1 s", "14-17 s", "> 90 s" or "undamped".',
    )
    event.add_argument("--name", help="the one event's name in the output")
    for key, observable in QUANTITIES.items():
        event.add_argument(flag(key), metavar="VALUE", help=f'such as "{observable.example}"')
    event.add_argument("--scale", help='for sizes in an image, such as "725 km/arcsec"')
    event.add_argument("--distance", help='or else that of the observer, such as "1 AU"')
    table = parser.add_argument_group("reading the table")
    table.add_argument("--mode", choices=MODES, help="whose P, period, tau or damping time it is")
    table.add_argument(
        "--column",
        action="append",
        metavar="TITLE=QUANTITY",
        help="what a column holds, such as Per=kink_period or Per=kink_period_min; repeatable",
    )
    add_file_options(table)


def read_rows(arguments: argparse.Namespace) -> "Sequence[Event | BadRow]":
    """The rows of the table, or the one event that the flags describe."""
    from flareseis.events.reader.table import read_events

    given = {key: text for key in QUANTITIES if (text := getattr(arguments, key)) is not None}
    angles = {"scale": arguments.scale, "distance": arguments.distance}
    event = event_from_flags("event" if arguments.name is None else arguments.name, given | angles)
    if arguments.table is None:
        if arguments.plot and arguments.plot.is_file() and not given:
            raise InputError("put the table before --plot, which takes the next word as its path")
        if not given:
            raise InputError("give a table of events, or measurements like --sausage-period 15s")
        if unused := [key for key in _TABLE_FLAGS if getattr(arguments, key) is not None]:
            raise InputError(f"{flag(unused[0])} applies to a table only")
        return [event]
    if arguments.name is not None:
        raise InputError("give either a table or --name, not both")
    table = read_events(
        arguments.table,
        encoding=arguments.encoding,
        decimal=arguments.decimal,
        sheet=arguments.sheet,
        mode=arguments.mode,
        columns=_columns(arguments.column or []),
        defaults=given,
        **angles,
    )
    for note in table.notes:
        report(f"note: {note}")
    return table.rows


def event_from_flags(name: str, given: Mapping[str, Any]) -> "Event":
    """An event whose faults are reported by flag."""
    from flareseis.events.event import Event

    try:
        return Event(name, **given)
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        raise InputError(f"{flag(key)}: {cause}" if key in given else str(error)) from None


def _columns(choices: Sequence[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices:
        title, _, meaning = (part.strip() for part in choice.rpartition("="))
        if not title or not meaning:
            raise InputError(f"--column takes TITLE=QUANTITY, like Per=kink_period, not {choice!r}")
        if columns.setdefault(title, meaning) != meaning:
            raise InputError(f"--column gives {title!r} two meanings")
    return columns

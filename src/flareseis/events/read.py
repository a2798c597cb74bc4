"""The events in a file, a stream, a DataFrame, an astropy table, or whatever else a user passes.

There is one for each row that has a measurement, and their names are distinct.
"""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import IO, TYPE_CHECKING, Any

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.header import ColumnMatcher, Header
from flareseis.events.layout import find_sections, sheet_merit, upright
from flareseis.events.measurement import check_together
from flareseis.events.parse import Given, read_arguments
from flareseis.events.rows import ReadOptions, RowReader, hint, listed
from flareseis.events.table import BadRow, EventTable
from flareseis.io.grid import Grid, check_size
from flareseis.io.numbers import check_decimal
from flareseis.io.read import choose_sheet, naming_the_file, read_grids
from flareseis.io.titles import angular_scale
from flareseis.quantities import MEASURABLE

if TYPE_CHECKING:
    from astropy.table import Table
    from astropy.units import Quantity
    from pandas import DataFrame


_NAMING_ADVICE = "name one, as in --column 'TITLE=kink_period_s' or 'TITLE=sausage_period_min'"


def read_grid(grid: Grid, options: ReadOptions, notes: list[str]) -> list[Event | BadRow]:
    sections = find_sections(grid, options.matcher, notes)
    readers = [RowReader(grid, title_row, body, options, notes) for title_row, body in sections]
    check_size(rows=sum(len(reader.body) for reader in readers))
    _check_columns([reader.header for reader in readers], options)
    rows: dict[str, Event | BadRow] = {}
    skipped: list[str] = []
    filled: Counter[str] = Counter()
    for reader, row in [(each, row) for each in readers for row in each.body]:
        try:
            found, fault = reader.measurements(row), ""
        except InputError as error:
            found, fault = {}, str(error)
        if not found and not fault:
            skipped.append(str(row.number))
            continue
        name = reader.name(row) or f"row {row.number}"
        while name in rows:
            notes.append(f"row {row.number} repeats the name {name!r} and gets its row number")
            name = f"{name} (row {row.number})"
        extra = reader.unused.cells(row)
        if not fault:
            try:
                rows[name] = Event.from_checked(name, options.defaults | found, extra)
                filled.update(options.defaults.keys() - found.keys())
                continue
            except InputError as error:
                fault = f"row {row.number}: {error}"
        rows[name] = BadRow(name, fault, extra)
    if not rows:
        cause = ": no row has a measurement" if skipped else ""
        raise InputError(f"there are no events under the header{cause}")
    if skipped:
        plural = "s" if len(skipped) > 1 else ""
        notes.append(f"skipped for having no measurement: row{plural} {listed(skipped)}")
    for key, measurement in options.defaults.items():
        notes.append(
            f"{key} {measurement} fills the rows that lack it: {filled[key]} of {len(rows)}"
        )
    return list(rows.values())


def _check_columns(headers: list[Header], options: ReadOptions) -> None:
    """Refuse a choice of column that applies to none, and a table without times."""
    seen = listed(
        dict.fromkeys(repr(x[:40]) for header in headers for x in header.titles.texts if x)
    )
    chosen = {key for header in headers for key in header.titles.chosen.values()}
    if unknown := [key for key in options.matcher.targets if key not in chosen]:
        raise InputError(f"there is no column {unknown[0]!r}; the columns are {seen}")
    columns = [column for header in headers for column in header.columns]
    if any(column.quantity.is_timing for column in columns):
        return
    reasons = [
        f"column {column.title!r}: {reason}"
        for header in headers
        for column in header.titles.columns
        if (reason := header.reasons.get(column.position))
        and (column.lacks_mode or column.quantity.is_timing)
    ]
    if columns and not reasons and any(MEASURABLE[key].is_timing for key in options.defaults):
        return
    titles = (title for header in headers for title in header.titles.texts)
    times = [name for name, quantity in MEASURABLE.items() if quantity.is_timing]
    hints = [f"column {title!r}: {advice}" for title in titles if (advice := hint(title, times))]
    advice = "; ".join(reasons[:1] or [*hints[:1], _NAMING_ADVICE])
    has_header = any(header.titles.columns for header in headers)
    raise InputError(
        f"found no {'column' if has_header else 'header with a column'} of periods or damping "
        f"times among {seen}; {advice}"
    )


def read_events(
    path: "str | os.PathLike[str] | IO[str] | IO[bytes] | DataFrame | Table",
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    mode: str | None = None,
    columns: Mapping[str, str] | None = None,
    scale: "str | Quantity | None" = None,
    distance: "str | Quantity | None" = None,
    defaults: Mapping[str, Given] | None = None,
) -> EventTable:
    """Read a table with one row an event. The format is told by the content.

    Parameters
    ----------
    path : path, open file, DataFrame or astropy Table
        A local file may be CSV or other delimited text, xlsx, Markdown, LaTeX, ECSV, CDS or MRT,
        IPAC, FITS, VOTable or a saved web page. It may also have one column an event.
    encoding : str, optional
        The code page of a text file that has no byte-order mark.
    decimal : {".", ","}, optional
        Settles numbers like 40,000.
    sheet : str, optional
        The worksheet, FITS extension or table of a VOTable; by default the first with times.
    mode : {"kink", "sausage"}, optional
        Whose the columns `P`, `period`, `tau` and `damping time` are.
    columns : mapping of str to str, optional
        What other titles mean, such as `{"Per": "kink_period"}`. A meaning may have a unit, as in
        `"kink_period_min"`, or be `"name"`, `"harmonic"` or `"unused"`.
    scale, distance : str or Quantity, optional
        For angular sizes: a scale such as `"725 km/arcsec"`, or the observer's distance.
    defaults : mapping, optional
        Measurements, as `Event` takes them, for the rows that lack them.

    Returns
    -------
    table
        It iterates over its `events`. Its `problems` are the rows that gave none, each with a
        `name` and a `message`, and its `notes` say what was assumed or left unused.

    Raises
    ------
    InputError
        If an option or the table as a whole cannot be used.

    Examples
    --------
    >>> from io import StringIO
    >>> from flareseis import read_events
    >>> text = StringIO("Event,Period (min),L (Mm)\\nA,4.5 +- 0.1,210")
    >>> read_events(text, mode="kink", defaults={"contrast": 3})
    1 event
    name  kink_period  length     contrast
    A     270 ± 6 s    210000 km  3
    note: contrast 3 fills the rows that lack it: 1 of 1
    """
    check_decimal(decimal)
    scale = angular_scale(scale, distance)
    try:
        filling = read_arguments({**(defaults or {})}, scale)
    except TypeError as error:
        raise InputError(f"defaults must map quantities to measurements: {error}") from None
    check_together(filling)
    matcher = ColumnMatcher(mode, columns)
    options = ReadOptions(matcher, decimal, scale, filling)
    notes: list[str] = []
    with naming_the_file(path):
        grids = read_grids(path, encoding, notes, matcher.rank)
        grid = choose_sheet(grids, sheet, lambda each: sheet_merit(each, matcher), notes)
        rows = read_grid(upright(grid, matcher, notes), options, notes)
    return EventTable(tuple(rows), tuple(dict.fromkeys(notes)))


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
    (row,) = read_events(one_row).rows
    if not isinstance(row, Event):
        raise InputError(row.message)
    return row


def as_rows(events: Any, taker: str) -> tuple[Event | BadRow, ...]:
    """The rows of an event table, a DataFrame, an astropy Table or any collection of events."""
    if hasattr(events, "columns"):
        events = read_events(events)
    if isinstance(events, EventTable):
        return events.rows
    is_many = isinstance(events, Iterable) and not isinstance(events, str)
    rows: tuple[Any, ...] = tuple(events) if is_many else (events,)
    for row in rows:
        if not isinstance(row, Event | BadRow):
            raise InputError(f"{taker} takes an Event, or a list or table of them, not {row!r}")
    return rows

"""From a grid to its events: one for each row that has a measurement, under distinct names."""

from collections import Counter

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.event_table import BadRow
from flareseis.events.reader.header import Header
from flareseis.events.reader.rows import Options, RowReader
from flareseis.events.reader.sections import find_sections
from flareseis.events.reader.unused import hint, listed
from flareseis.quantities import QUANTITIES
from flareseis.reader.grid import Grid, check_size

_NAMING_ADVICE = "name one, as in --column 'TITLE=kink_period_s' or 'TITLE=sausage_period_min'"


def read_grid(grid: Grid, options: Options, notes: list[str]) -> list[Event | BadRow]:
    sections = find_sections(grid, options.naming, notes)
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


def _check_columns(headers: list[Header], options: Options) -> None:
    """Refuse a choice of column that applies to none, and a table without times."""
    seen = listed(
        dict.fromkeys(repr(x[:40]) for header in headers for x in header.titles.texts if x)
    )
    chosen = {key for header in headers for key in header.titles.chosen.values()}
    if unknown := [key for key in options.naming.targets if key not in chosen]:
        raise InputError(f"there is no column {unknown[0]!r}; the columns are {seen}")
    columns = [column for header in headers for column in header.columns]
    if any(column.observable.is_timing for column in columns):
        return
    reasons = [
        f"column {column.title!r}: {reason}"
        for header in headers
        for column in header.titles.columns
        if (reason := header.reasons.get(column.position))
        and (column.lacks_mode or column.observable.is_timing)
    ]
    if columns and not reasons and any(QUANTITIES[key].is_timing for key in options.defaults):
        return
    titles = (title for header in headers for title in header.titles.texts)
    times = [name for name, observable in QUANTITIES.items() if observable.is_timing]
    hints = [f"column {title!r}: {advice}" for title in titles if (advice := hint(title, times))]
    advice = "; ".join(reasons[:1] or [*hints[:1], _NAMING_ADVICE])
    has_header = any(header.titles.columns for header in headers)
    raise InputError(
        f"found no {'column' if has_header else 'header with a column'} of periods or damping "
        f"times among {seen}; {advice}"
    )

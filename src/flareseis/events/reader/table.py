"""Read a table of events from a file, a stream, a DataFrame or an astropy table."""

import os
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING

from flareseis.errors import InputError
from flareseis.events.arguments import Given, read_arguments
from flareseis.events.event_table import BadRow, EventTable
from flareseis.events.plausibility import check_together
from flareseis.events.reader.contents import read_grid
from flareseis.events.reader.naming import Naming
from flareseis.events.reader.rows import Options
from flareseis.events.reader.transposed import sheet_merit, upright
from flareseis.events.units import angular_scale
from flareseis.reader.numerals import check_decimal
from flareseis.reader.source import choose_sheet, naming_the_file, read_grids

if TYPE_CHECKING:
    from astropy.table import Table
    from astropy.units import Quantity
    from pandas import DataFrame

__all__ = ["BadRow", "EventTable", "read_events"]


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
    try:
        filling = read_arguments({**(defaults or {})}, angular_scale(scale, distance))
    except TypeError as error:
        raise InputError(f"defaults must map quantities to measurements: {error}") from None
    check_together(filling)
    naming = Naming(mode, columns)
    options = Options(naming, decimal, angular_scale(scale, distance), filling)
    notes: list[str] = []
    with naming_the_file(path):
        grids = read_grids(path, encoding, notes, naming.rank)
        grid = choose_sheet(grids, sheet, lambda each: sheet_merit(each, naming), notes)
        rows = read_grid(upright(grid, naming, notes), options, notes)
    return EventTable(tuple(rows), tuple(dict.fromkeys(notes)))

"""Run a computation on every event of a command line: what `invert` and `infer` have in common."""

import argparse
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from flareseis.cli.event_options import read_rows
from flareseis.cli.output import check_writable, chosen_format, json_text, report, write_text
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.events.event import Event
from flareseis.events.reader.table import BadRow
from flareseis.events.text import file_stem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result = TypeVar("Result", bound=Mapping[str, Any])
Item = TypeVar("Item")

_FIGURE_SUFFIXES = (".png", ".pdf", ".svg")


def run_events(
    arguments: argparse.Namespace,
    *,
    compute: Callable[[Event], Result],
    failed: Callable[[str, str], Result],
    table: Callable[[Sequence[Result]], str],
    csv: Callable[[Sequence[Result]], str],
    figure: Callable[[Result], "Figure | None"],
) -> int:
    """Read, compute, write and plot. The exit status is 1 if any row failed.

    A result is an event's JSON object. `failed(name, message)` makes the one for a bad row, or
    for an event on which `compute` raised InputError or ModeNotFoundError. `figure` is called in
    the journal style, and only for events that were computed.
    """
    rows = read_rows(arguments)
    if arguments.output:
        check_writable(arguments.output, arguments.table)
    plots = _plot_paths(arguments, rows)
    results, failures = [], []
    for row in with_progress(rows, "event"):
        if isinstance(row, Event):
            try:
                results.append(compute(row))
                continue
            except (InputError, ModeNotFoundError) as error:
                row = BadRow(row.name, str(error))
        results.append(failed(row.name, row.message))
        failures.append(row)
        plots.pop(row.name, None)
    for row in failures:
        report(f"error: {row.name}: {row.message}")
    writer = {"table": table, "csv": csv, "json": json_text}[chosen_format(arguments)]
    write_text(writer(results), arguments.output)
    if plots:
        _draw(figure, [(each, plots[each["name"]]) for each in results if each["name"] in plots])
    return 1 if failures else 0


def with_progress(items: Sequence[Item], unit: str) -> Iterable[Item]:
    """Show a progress bar on a terminal, once the work has taken a second."""
    if len(items) < 2 or not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    bar: Iterable[Item] = tqdm(items, unit=unit, delay=1, leave=False)
    return bar


def _plot_paths(arguments: argparse.Namespace, rows: Sequence[Event | BadRow]) -> dict[str, Path]:
    place: Path | None = arguments.plot
    if place is None:
        return {}
    if place.suffix.lower() in _FIGURE_SUFFIXES:
        if len(rows) > 1:
            raise InputError(f"there are {len(rows)} events, so --plot needs a folder, not {place}")
        paths = {rows[0].name: place}
    elif place.is_dir() or not (place.suffix[1:].isalpha() or place.exists()):
        place.mkdir(parents=True, exist_ok=True)
        paths = {row.name: place / f"{file_stem(row.name)}.png" for row in rows}
    else:
        raise InputError(
            f"--plot takes a folder or a {', '.join(_FIGURE_SUFFIXES)} file, not {place}"
        )
    for path in paths.values():
        check_writable(path, arguments.table, arguments.output)
    return paths


def _draw(figure: Callable[[Result], "Figure | None"], jobs: Sequence[tuple[Result, Path]]) -> None:
    import warnings

    from flareseis.plotting.style import journal_style, save

    with journal_style(), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph .* missing from|Matplotlib currently does not support"
        )
        for result, path in with_progress(jobs, "figure"):
            if drawn := figure(result):
                save(drawn, path)
    folder = jobs[0][1].parent
    report(f"drew {jobs[0][1]}" if len(jobs) == 1 else f"drew the figures in {folder.resolve()}")

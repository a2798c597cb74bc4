"""Outputs that need all the events before anything can be written.

They have the two methods of `Writer`: `render` for one event, and `write` to join the events.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flareseis.io.display import Display
from flareseis.io.write import Record, Row, TableSchema, Writer, text_output
from flareseis.seismology.latex import paper_table
from flareseis.seismology.summary import (
    curve_rows,
    in_brief,
    in_full,
    summary_rows,
    used_columns,
    with_ranges,
)


@dataclass(frozen=True)
class TextView:
    """Text for people, which `join` makes of what `render` gave for each event."""

    render: Callable[[Record], Any]
    join: Callable[[list[Any]], str]

    def write(self, pieces: Iterable[Any], path: Path | None) -> None:
        text = self.join(list(pieces))
        with text_output(path) as write:
            write(text.rstrip("\n") + "\n")


@dataclass(frozen=True)
class TableView:
    """Some rows for each event, in a file with no empty column."""

    render: Callable[[Record], list[Row]]
    format: str

    def write(self, pieces: Iterable[list[Row]], path: Path | None) -> None:
        write_rows([row for piece in pieces for row in piece], self.format, path)


def write_rows(rows: list[Row], form: str, path: Path | None) -> None:
    columns = used_columns(rows) or ["name"]
    writer = Writer(form, TableSchema(tuple(columns), lambda row: [dict(row)]), columns)
    complete = [{key: row.get(key) for key in columns} for row in rows]
    if complete:
        writer.write(map(writer.render, complete), path)
    else:
        with text_output(path) as write:
            write("[]\n" if form == "json" else "")


@dataclass(frozen=True)
class _Named:
    """An event's display with its name. Unlike a lambda, it can be sent to a worker."""

    display: Callable[[Record], Display]

    def __call__(self, result: Record) -> tuple[Display, str]:
        return self.display(result), result["name"]


def chosen_view(writer: Writer, view: str | None) -> Writer | TextView | TableView:
    """`view` is "summary", "curves", or None for all of each result, as `writer` gives it."""
    if view == "curves":
        return TableView(curve_rows, "csv" if writer.format == "table" else writer.format)
    if view == "summary" and writer.format == "table":
        return TextView(_ranges_and_notes, in_brief)
    if view == "summary" and writer.format == "tex":
        return TextView(summary_rows, _paper_table)
    if view == "summary":
        return TableView(summary_rows, writer.format)
    if writer.format == "table" and writer.display:
        return TextView(_Named(writer.display), _in_full)
    return writer


def _ranges_and_notes(result: Record) -> dict[str, Any]:
    return with_ranges(result) | {"notes": result["notes"]}


def _paper_table(pieces: list[list[Row]]) -> str:
    return paper_table([row for piece in pieces for row in piece])


def _in_full(pieces: list[tuple[Display, str]]) -> str:
    return in_full([display for display, _ in pieces], [name for _, name in pieces])

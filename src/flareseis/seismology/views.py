"""Outputs that need all the events before anything can be written.

These are the summary, the table of curves, and the text for a terminal: in full with each note
once, or in brief with one line an event.
"""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from flareseis.io.display import LINE_WIDTH, Display, bulleted, text_table
from flareseis.io.files import write_text
from flareseis.io.write import READABLE, Record, Row, write_table
from flareseis.quantities import REPORTED
from flareseis.seismology.latex import paper_table
from flareseis.seismology.summary import (
    curve_columns,
    curve_rows,
    summary_rows,
    used_columns,
    with_ranges,
)
from flareseis.text import Message, listed, number, span, terminal_text

_MOST_NAMES = 3  # of the events that share a note
#: The quantities of a brief table, the most wanted first
_SHOWN = (
    *("edge_width", "contrast", "alfven_speed_km_s", "field_gauss", "temperature_MK"),
    *("scale_height_km", "transverse_alfven_time_s", "longitudinal_alfven_time_s"),
)
_MOST_COLUMNS, _MOST_MESSAGE_LINES = 5, 24


class TextView(NamedTuple):
    """Used like a `Writer`. `join` makes the text from what `render` gave for all the events."""

    render: Callable[[Record], list[Any]]
    join: Callable[[list[Any]], str]

    def write(self, pieces: Iterable[list[Any]], path: Path | None) -> None:
        text = self.join(list(chain.from_iterable(pieces)))
        write_text(text.rstrip("\n") + "\n", path)


class TableView(NamedTuple):
    """Used like a `Writer`, for some rows of each event in a file with no empty column."""

    render: Callable[[Record], list[Row]]
    format: str
    columns: Callable[[Sequence[Row]], list[str]] = used_columns

    def write(self, pieces: Iterable[list[Row]], path: Path | None) -> None:
        rows = list(chain.from_iterable(pieces))
        write_table(self.columns(rows), rows, self.format, path)


def write_rows(rows: list[Row], form: str, path: Path | None) -> None:
    """Rows of a summary or of an event table, without their empty columns."""
    write_table(used_columns(rows), rows, form, path)


def chosen_view(
    view: str | None, form: str, display: Callable[[Record], Display]
) -> TextView | TableView | None:
    """For --summary, --curves or neither. None leaves it to a `Writer`, which streams."""
    if view == "curves":
        return TableView(curve_rows, "csv" if form == READABLE else form, curve_columns)
    if view == "summary" and form == READABLE:
        return TextView(_ranges_and_notes, _in_brief)
    if view == "summary" and form == "tex":
        return TextView(summary_rows, paper_table)
    if view == "summary":
        return TableView(summary_rows, form)
    if form == READABLE:
        return TextView(partial(_name_and_display, display), in_full)
    return None


def _ranges_and_notes(result: Record) -> list[dict[str, Any]]:
    return [with_ranges(result) | {"notes": result["notes"]}]


def _name_and_display(
    display: Callable[[Record], Display], result: Record
) -> list[tuple[str, Display]]:
    return [(result["name"], display(result))]


def in_full(events: Sequence[tuple[str, Display]]) -> str:
    """A note that several events have stands once, after the last, with their number."""
    sharing = defaultdict(list)
    for name, display in events:
        for note in display.notes:
            sharing[note].append(name)
    parts = [
        display._replace(notes=[x for x in display.notes if len(sharing[x]) == 1]).text()
        for _, display in events
    ]
    shared = [
        f"{note} ({_whose(names, len(events))})"
        for note, names in sharing.items()
        if len(names) > 1
    ]
    if shared:
        parts.append(Display("Notes on several events", notes=shared).text())
    return "\n\n".join(parts)


def _in_brief(events: Sequence[dict[str, Any]]) -> str:
    """`events` are those of `with_ranges`, with their notes. Each range spans the profiles."""
    keys = [key for key in _SHOWN if any(key in event["ranges"] for event in events)]
    keys = keys[:_MOST_COLUMNS]
    rows = [
        ["event", "status", *(REPORTED[key].plain for key in keys)],
        ["", "", *(REPORTED[key].unit for key in keys)],
        *([x["name"], x["status"], *(_cell(x, key) for key in keys)] for x in events),
    ]
    codes = [" ".join(_by_code(event["warnings"])) for event in events]
    table = text_table(rows)
    width = max(map(len, table))
    last_column = ["warnings", "", *codes]  # flush left, unlike the numbers
    lines = [f"{x:{width}}  {last}".rstrip() for x, last in zip(table, last_column, strict=True)]
    messages = [*_kinds(events, "warnings", "  ! "), *_kinds(events, "notes", "  - ")]
    hint = "Each kind of remark is shown once, shortened. Without --summary they are given in full."
    return "\n".join([*lines, *messages[:_MOST_MESSAGE_LINES], hint])


def _whose(names: Sequence[str], total: int) -> str:
    count = f"{len(names)} events"
    return f"{count}: {listed(names)}" if len(names) < min(total, _MOST_NAMES + 1) else count


def _cell(event: dict[str, Any], key: str) -> str:
    least, middle, most = event["ranges"].get(key, [math.nan] * 3)
    if event["status"] in ("ok", "no fit", "inconclusive") and least < most:
        return f"{number(middle)} ({number(least)}-{number(most)})"
    if math.isnan(least) and math.isnan(most):
        return "-"
    if math.isnan(least) or math.isnan(most):
        return f"<{number(most)}" if math.isnan(least) else f">{number(least)}"
    return span([least, most]).replace(" to ", "-")


def _by_code(messages: Iterable[str]) -> dict[str, str]:
    return {Message.of(message).code: message for message in messages}


def _kinds(events: Sequence[dict[str, Any]], key: str, bullet: str) -> Iterator[str]:
    """The commonest text of each kind of message, with the number of events that have that kind."""
    texts: dict[str, Counter[str]] = defaultdict(Counter)
    for event in events:
        for code, text in _by_code(event[key]).items():
            texts[code][text] += 1
    for code, counts in sorted(texts.items(), key=lambda item: -item[1].total()):
        [(commonest, _)] = counts.most_common(1)
        example = "e.g. " if len(counts) > 1 else ""
        text = f"{code} ({counts.total()}): {example}{terminal_text(commonest)}"
        # Wrapping wastes a word or two of each line.
        room = 2 * LINE_WIDTH - 24 if key == "warnings" else LINE_WIDTH - len(bullet)
        yield from bulleted([textwrap.shorten(text, room, placeholder=" ...")], bullet)

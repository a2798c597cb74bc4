"""A result as people read it: a title, a table, warnings and notes, as text or as HTML."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flareseis.events.display import html_table
from flareseis.events.text import terminal_text

LINE_WIDTH = 96


class Display(NamedTuple):
    title: str
    headings: Sequence[Sequence[str]] = ()  # a row of names, and perhaps one of units
    rows: Sequence[Sequence[str]] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        table = aligned([*self.headings, *self.rows]) if self.rows else []
        lines = [terminal_text(self.title), *(f"  {line}" for line in table)]
        lines += bulleted((f"Warning: {warning}" for warning in self.warnings), "  ! ")
        return "\n".join([*lines, *bulleted(self.notes, "  - ")])

    @property
    def titles(self) -> list[str]:
        """The headings in one row."""
        columns = zip(*self.headings, strict=True)
        return [f"{name} ({units[0]})" if any(units) else name for name, *units in columns]

    def html(self) -> str:
        warnings = [f"\N{WARNING SIGN} Warning: {warning}" for warning in self.warnings]
        return html_table(
            self.title, self.titles if self.rows else (), self.rows, [*warnings, *self.notes]
        )


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines of a readable table, with the first column to the left and the others to the right."""
    shown = [[terminal_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    return [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()
        for first, *others in shown
    ]


def bulleted(remarks: Iterable[str], bullet: str) -> list[str]:
    wrapper = textwrap.TextWrapper(LINE_WIDTH, bullet, " " * len(bullet), break_on_hyphens=False)
    return [line for remark in remarks for line in wrapper.wrap(terminal_text(remark))]

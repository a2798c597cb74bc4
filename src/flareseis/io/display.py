"""A result as people read it: a title, a table, warnings and notes, for a terminal or Jupyter."""

import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from flareseis.text import terminal_text

Rows = Sequence[Sequence[str]]


def text_table(rows: Rows) -> list[str]:
    """The lines of a table with its columns aligned to the left."""
    shown = [[terminal_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in shown]


def html_table(
    caption: str, titles: Sequence[str], rows: Rows, messages: Sequence[str] = ()
) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{escape(terminal_text(text))}</{tag}>" for text in texts)

    head = f"<thead><tr>{cells('th', titles)}</tr></thead>" if titles else ""
    body = "".join(f"<tr>{cells('td', row)}</tr>" for row in rows)
    items = f"<ul>{cells('li', messages)}</ul>" if messages else ""
    # The classes keep Jupyter from typesetting text between dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><table>{cells("caption", [caption])}'
        f"{head}<tbody>{body}</tbody></table>{items}</div>"
    )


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


def bulleted(messages: Iterable[str], bullet: str) -> list[str]:
    wrapper = textwrap.TextWrapper(LINE_WIDTH, bullet, " " * len(bullet), break_on_hyphens=False)
    return [line for message in messages for line in wrapper.wrap(terminal_text(message))]

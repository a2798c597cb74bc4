"""Rows of text as a table for a terminal or for Jupyter."""

from collections.abc import Sequence
from html import escape

from flareseis.events.text import terminal_text

Rows = Sequence[Sequence[str]]


def text_table(rows: Rows) -> list[str]:
    """The lines of a table with its columns aligned to the left."""
    shown = [[terminal_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in shown]


def html_table(caption: str, titles: Sequence[str], rows: Rows, remarks: Sequence[str] = ()) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{escape(terminal_text(text))}</{tag}>" for text in texts)

    head = f"<thead><tr>{cells('th', titles)}</tr></thead>" if titles else ""
    body = "".join(f"<tr>{cells('td', row)}</tr>" for row in rows)
    items = f"<ul>{cells('li', remarks)}</ul>" if remarks else ""
    # The classes keep Jupyter from typesetting text between dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><table>{cells("caption", [caption])}'
        f"{head}<tbody>{body}</tbody></table>{items}</div>"
    )

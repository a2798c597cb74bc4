"""Tables as people read them: in a terminal, in Jupyter and in LaTeX."""

import textwrap
from collections.abc import Callable, Collection, Iterable, Sequence
from html import escape
from typing import NamedTuple

from flareseis.text import terminal_text

Rows = Sequence[Sequence[str]]

LINE_WIDTH = 96
_LATEX_ESCAPES = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"},
}


def text_table(rows: Rows, justify: Callable[[str, int], str] = str.rjust) -> list[str]:
    """The lines of a table. Its first column is flush left, and `justify` aligns the others."""
    shown = [[terminal_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    return [
        "  ".join([first.ljust(widths[0]), *map(justify, others, widths[1:])]).rstrip()
        for first, *others in shown
    ]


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


def latex_tabular(
    alignment: str, head: Rows, body: Rows, *, inline_rules: Collection[str] = ()
) -> str:
    """Cells that are LaTeX already, with a rule above the head, below it, and below the body.

    A rule has a line of the source to itself, unless `inline_rules` names its "head" or "body".
    """
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline"]
    for part, rows in (("head", head), ("body", body)):
        lines += [" & ".join(row) + r" \\" for row in rows]
        if part in inline_rules:
            lines[-1] += r" \hline"
        else:
            lines.append(r"\hline")
    return "\n".join([*lines, r"\end{tabular}", ""])


def latex_text(text: str) -> str:
    """A user's text, with nothing left in it that LaTeX would act on."""
    return "".join(_LATEX_ESCAPES.get(letter, letter) for letter in terminal_text(text))


class Display(NamedTuple):
    """A result for a terminal or Jupyter: a title, a table, warnings and notes."""

    title: str
    headings: Sequence[Sequence[str]] = ()  # a row of names, and perhaps one of units
    rows: Sequence[Sequence[str]] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        table = text_table([*self.headings, *self.rows]) if self.rows else []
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


def bulleted(messages: Iterable[str], bullet: str) -> list[str]:
    wrapper = textwrap.TextWrapper(LINE_WIDTH, bullet, " " * len(bullet), break_on_hyphens=False)
    return [line for message in messages for line in wrapper.wrap(terminal_text(message))]

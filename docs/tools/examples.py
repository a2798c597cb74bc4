"""Find and run the examples of a page of the manual.

A `console` block has `$ flareseis ...` commands, each followed by what it prints, and a `pycon`
block is a doctest. A block straight after a line that ends in `` `NAME`: `` is a file of that name.
Where a command's output shows `...`, its notes are left out.
"""

import contextlib
import doctest
import io
import re
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from docs.tools import DOCS
from docs.tools.reference import PAGES
from flareseis.cli.main import main

_COMMAND = re.compile(r"^\$ flareseis ((?:.*\\\n)*.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)
_NOTES = re.compile(r"(?:^  - .*\n(?:    .*\n)*)+", re.MULTILINE)


def guides() -> list[Path]:
    """The written pages that have examples."""
    pages = (page for page in sorted(DOCS.glob("*.md")) if page.name not in PAGES)
    return [page for page in pages if re.search("```(pycon|console)", page.read_text("utf-8"))]


class Command(NamedTuple):
    line: str
    shown: str
    printed: str


def write_files(page: str) -> None:
    """Those that the page spells out, and the tables beside it that it links to."""
    for name in re.findall(r"\]\((\w+\.csv)\)", page):
        shutil.copyfile(DOCS / name, name)
    for name, text in re.findall(r"`([\w-]+\.\w+)`:\n\n```\w+\n(.*?)^```", page, re.S | re.M):
        Path(name).write_text(text, encoding="utf-8")


def run_commands(page: str) -> Iterator[Command]:
    """In the current folder. Raises RuntimeError if a command fails."""
    for line, shown in _COMMAND.findall(_blocks(page, "console")):
        yield Command(line, shown, _printed(line, shown))


def refreshed(page: str) -> str:
    """The page, with what its commands print today. They are run in the current folder."""
    return _COMMAND.sub(lambda x: f"$ flareseis {x[1]}\n{_printed(x[1], x[2])}", page)


def _printed(line: str, shown: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        if main(shlex.split(line.replace("\\\n", ""))):
            raise RuntimeError(f"failed: flareseis {line}")
    is_shortened = "  ..." in shown.splitlines()
    return _NOTES.sub("  ...\n", printed.getvalue()) if is_shortened else printed.getvalue()


def run_python(page: str) -> doctest.TestResults:
    return run_doctest(_blocks(page, "pycon"))


def run_doctest(text: str) -> doctest.TestResults:
    examples = doctest.DocTestParser().get_doctest(text, {}, "example", None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    return doctest.DocTestRunner(optionflags=flags).run(examples)


def _blocks(page: str, language: str) -> str:
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page, re.S | re.M))

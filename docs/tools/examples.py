"""Find and run the examples of a page of the manual.

A `console` block has `$ flareseis ...` commands, each followed by what it prints, and a `pycon`
block is a doctest. A block straight after a line that ends in `` `NAME`: `` is a file of that name.
"""

import contextlib
import doctest
import io
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from flareseis.cli.main import main

DOCS = Path(__file__).parents[1]


class Command(NamedTuple):
    line: str
    shown: str
    printed: str


def write_files(page: str) -> None:
    for name, text in re.findall(r"`([\w-]+\.\w+)`:\n\n```\w+\n(.*?)^```", page, re.S | re.M):
        Path(name).write_text(text, encoding="utf-8")


def run_commands(page: str) -> Iterator[Command]:
    """In the current folder. Raises RuntimeError if a command fails."""
    for example in _blocks(page, "console").replace("\\\n", "").split("$ flareseis ")[1:]:
        line, _, shown = example.partition("\n")
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            if main(shlex.split(line)):
                raise RuntimeError(f"failed: flareseis {line}")
        yield Command(line, shown, printed.getvalue())


def run_python(page: str) -> doctest.TestResults:
    return run_doctest(_blocks(page, "pycon"))


def run_doctest(text: str) -> doctest.TestResults:
    examples = doctest.DocTestParser().get_doctest(text, {}, "example", None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    return doctest.DocTestRunner(optionflags=flags).run(examples)


def _blocks(page: str, language: str) -> str:
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page, re.S | re.M))

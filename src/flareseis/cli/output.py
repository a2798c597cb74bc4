"""Write results to standard output or a file, and messages to standard error."""

import argparse
import csv
import io
import json
import os
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.events.text import terminal_text


def report(message: str) -> None:
    print(f"flareseis: {terminal_text(message)}", file=sys.stderr)


def chosen_format(arguments: argparse.Namespace) -> str:
    suffix = arguments.output.suffix.lower()[1:] if arguments.output else ""
    return str(arguments.format or (suffix if suffix in ("csv", "json") else "table"))


def json_text(results: Any) -> str:
    return json.dumps(results, indent=2, allow_nan=False) + "\n"


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines of a readable table, with the first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()
        for first, *others in rows
    ]


def bulleted(notes: Iterable[str]) -> list[str]:
    """Lines of an indented list, to go under a readable table."""
    wrapper = textwrap.TextWrapper(96, "  - ", "    ", break_on_hyphens=False)
    return [line for note in notes for line in wrapper.wrap(terminal_text(note))]


def check_writable(path: Path, *others: Path | None) -> None:
    """Refuse, before any work is done, a file that cannot be written or is one of `others`."""
    if any(other and _is_same_file(path, other) for other in others):
        raise InputError(f"{path} is also the table or another output; choose another name")
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def write_text(text: str, path: Path | None) -> None:
    """To a file in UTF-8, or to standard output with escapes for what its encoding lacks."""
    if path is None:
        encoding = sys.stdout.encoding or "utf-8"
        text = text.replace("\r\n", "\n").encode(encoding, "backslashreplace").decode(encoding)
        sys.stdout.write(text)
        return
    try:
        path.write_bytes(text.encode("utf-8", "backslashreplace"))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _is_same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)

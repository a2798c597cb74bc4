"""Where output goes: to standard output, or to files that never replace an earlier one by half."""

import json
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from flareseis import __version__
from flareseis.errors import InputError


@contextmanager
def text_output(path: Path | None) -> Iterator[Callable[[str], object]]:
    """A file in UTF-8, or standard output with escapes for what its encoding lacks."""
    if path is None:
        code = sys.stdout.encoding or "utf-8"
        yield lambda text: sys.stdout.write(
            text.replace("\r\n", "\n").encode(code, "backslashreplace").decode(code)
        )
        return
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        yield file.write


def write_text(text: str, path: Path | None) -> None:
    with text_output(path) as write:
        write(text)


class AtomicFiles:
    """Files are written under another name, and renamed once all of them are whole.

    Leaving the `with` block removes every draft that was not published.
    """

    def __init__(self) -> None:
        self._drafts: dict[Path, Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for draft in self._drafts.values():
            draft.unlink(missing_ok=True)

    def of(self, path: Path) -> Path:
        """Where to write in place of this path. A device or a pipe is written directly."""
        if is_device(path):
            return path
        real = path.resolve()
        name = f".draft-{os.getpid()}-{len(self._drafts)}{path.suffix}"
        return self._drafts.setdefault(path, real.with_name(name))

    def publish(self, path: Path, instead: Path | None = None) -> None:
        """Give the draft, if one was written, the name of its path or another."""
        draft = self._drafts.get(path)
        if draft and draft.exists():
            real = (instead or path).resolve()
            if real.exists():
                shutil.copymode(real, draft)
            draft.replace(real)


def check_writable(path: Path, *others: Path | None) -> None:
    """Refuse, before any work is done, a file that cannot be written or is one of `others`."""
    if any(other and _is_same_file(path, other) for other in others):
        raise InputError(f"{path} is also an input or another output; choose another name")
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    needed = [path] if path.exists() else []
    if not is_device(path):
        needed.append(path.resolve().parent)  # for the draft
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"cannot write {path}: permission denied")


def is_device(path: Path) -> bool:
    """Whether it is a device or a pipe, such as /dev/stdout, which no draft can replace."""
    return path.exists() and not path.is_file()


def partial_name(path: Path) -> Path:
    """For the results of an interrupted run, which must not pass for complete ones."""
    return path.with_name(f"{path.stem}.partial{path.suffix}")


def _is_same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


FORMAT, FORMAT_VERSION = "flareseis results", 3


def save_results(results: list[Any], path: str | os.PathLike[str], *, is_single: bool) -> None:
    """The file that `flareseis.load` reads. An earlier one is replaced once the new is whole."""
    path = Path(path)
    check_writable(path)
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "flareseis_version": __version__,
        "is_single": is_single,
        "results": results,
    }
    try:
        with AtomicFiles() as drafts:
            drafts.of(path).write_text(json.dumps(document, allow_nan=False) + "\n", "ascii")
            drafts.publish(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None

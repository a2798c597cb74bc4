"""Files are written under another name, and renamed together once all of them are whole."""

import os
import shutil
from pathlib import Path
from typing import Self

from flareseis.errors import InputError


class Drafts:
    """Leaving the `with` block removes every draft that was not published."""

    def __init__(self) -> None:
        self._drafts: dict[Path, Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for draft in self._drafts.values():
            draft.unlink(missing_ok=True)

    def of(self, path: Path) -> Path:
        """Where to write in place of this path. A device or a pipe is written directly."""
        if path.exists() and not path.is_file():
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
    is_device = path.exists() and not path.is_file()
    needed = [path] * path.exists() + [path.resolve().parent] * (not is_device)
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"cannot write {path}: permission denied")


def partial_name(path: Path) -> Path:
    """For the results of an interrupted run, which must not pass for complete ones."""
    return path.with_name(f"{path.stem}.partial{path.suffix}")


def _is_same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)

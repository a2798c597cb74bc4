"""The package's source files, and content digests of files."""

import hashlib
import sys
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
_SUFFIXES = (".py", ".html")  # a module's template has the module's name


def digest(path: Path) -> str | None:
    """SHA-256 of a file's content; None if there is no such file."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None


def source_digests() -> dict[str, str | None]:
    """The digest of every source file as it is now, by its path in the package."""
    files = sorted(file for suffix in _SUFFIXES for file in PACKAGE.rglob(f"[!.]*{suffix}"))
    return {file.relative_to(PACKAGE).as_posix(): digest(file) for file in files}


def is_imported(source: str) -> bool:
    """Whether this process has imported the module that the source file belongs to."""
    module = source.rpartition(".")[0].replace("/", ".")
    return f"flareseis.{module}".removesuffix(".__init__") in sys.modules

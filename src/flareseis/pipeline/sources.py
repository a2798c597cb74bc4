"""Which source files a job runs, and content digests of files."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def digest(path: Path) -> str | None:
    """SHA-256 of a file's content; None if there is no such file."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None


@cache
def source_digests(*modules: str) -> dict[str, str | None]:
    """Digests of these modules and of all they import from flareseis, by path in the package.

    A module's data files, which share its name up to the first dot, count as part of it.
    """
    pending, seen = list(modules), set()
    while pending:
        module = pending.pop()
        if module not in seen:
            seen.add(module)
            pending.extend(_imports(module))
    return {name: value for module in sorted(seen) for name, value in _own_digests(module)}


def _file(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@cache
def _own_digests(module: str) -> list[tuple[str, str | None]]:
    files = sorted(_file(module).parent.glob(f"{_file(module).stem}.*"))
    return [(file.relative_to(PACKAGE).as_posix(), digest(file)) for file in files]


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like ast.walk, but several times faster for leaving out expressions."""
    yield node
    for block in ("body", "orelse", "handlers", "finalbody", "cases"):
        for child in getattr(node, block, ()):
            yield from _statements(child)


@cache
def _imports(module: str) -> list[str]:
    names = []
    for node in _statements(ast.parse(_file(module).read_bytes(), _file(module))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = module.split(".")[: -node.level] if node.level else []
            origin = ".".join([*base, *filter(None, [node.module])])
            names += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
    ours = [name for name in names if name.split(".")[0] == "flareseis"]
    packages = [f"{name}.__init__" for name in ours]
    return [name for name in ours + packages if "." in name and _file(name).is_file()]

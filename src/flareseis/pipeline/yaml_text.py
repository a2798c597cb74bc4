"""Read a YAML file that a person wrote. Every scalar stays text, for a schema to interpret."""

from pathlib import Path
from typing import Any

import yaml

from flareseis.errors import InputError
from flareseis.io.delimited import decode

_MAX_BYTES = 1_000_000


def read_mapping(path: Path) -> dict[str, Any]:
    """Keeping scalars as text avoids YAML's guesses: `1e8` as a word, `010` as 8, `no` as false."""
    try:
        with path.open("rb") as file:
            return _mapping(file.read(_MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (yaml.YAMLError, InputError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None


def read_value(text: str) -> Any:
    """A value from the command line: a list or a mapping in YAML's brackets, or else plain text."""
    if not text.lstrip().startswith(("[", "{")):
        is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
        return text[1:-1] if is_quoted else text
    try:
        return _plain(yaml.compose(text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{text[:60]!r} is not a valid YAML list or mapping") from None


def _mapping(data: bytes) -> dict[str, Any]:
    if not data.strip() or len(data) > _MAX_BYTES:
        raise InputError("the file must hold some text, and at most 1 MB")
    guesses: list[str] = []
    text = decode(data, None, guesses).replace("\N{NO-BREAK SPACE}", " ")
    try:
        root = yaml.compose(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except yaml.MarkedYAMLError as error:
        lines = text.splitlines()
        number = min(error.problem_mark.line, len(lines) - 1)
        cause = "indent with spaces, not tabs" if "\t" in lines[number] else error.problem
        raise InputError(
            f"not valid YAML near line {number + 1}, {lines[number][:60]!r}: {cause}"
        ) from None
    content = {} if root is None else _plain(root)
    if not isinstance(content, dict):
        raise InputError("the file must hold `key: value` lines")
    if guesses and not str(content).isascii():
        raise InputError("a value has letters in an unknown code page; save the file as UTF-8")
    return content


def _plain(node: Any) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item) for item in node.value]
    mapping: dict[str, Any] = {}
    for key, value in node.value:
        name = str(key.value)
        if name in mapping:
            raise InputError(f"{name!r} is given twice, again on line {key.start_mark.line + 1}")
        mapping[name] = _plain(value)
    return mapping

"""Read a YAML file that a person wrote. Every scalar stays text, for a schema to interpret."""

from pathlib import Path
from typing import Any

import yaml

from flareseis.errors import InputError
from flareseis.events.decoding import decode

_MAX_BYTES = 1_000_000


def read_mapping(path: Path) -> dict[str, Any]:
    """Keeping scalars as text avoids YAML's guesses: `1e8` as a word, `010` as 8, `no` as false."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
        if len(data) > _MAX_BYTES:
            raise InputError("it is larger than the limit of 1 MB")
        root = yaml.compose(decode(data, None, []), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        content = {} if root is None else _plain(root)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark or error.problem_mark
        raise InputError(
            f"{path} is not valid YAML near line {mark.line + 1}: {error.problem}"
        ) from None
    except (yaml.YAMLError, InputError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold `key: value` lines")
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

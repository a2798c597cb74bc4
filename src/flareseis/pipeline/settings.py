"""The workflow's settings: config files checked against the schema, as one flat mapping."""

import copy
import difflib
import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from flareseis.errors import InputError

Schema = dict[str, Any]


class Settings(dict[str, Any]):
    """Values by dotted key, such as `series.terms`. Later layers override earlier ones."""

    def __init__(self, schema_path: Path, *layers: Mapping[str, Any]) -> None:
        self.schemas, self.defaults = _read_schema(schema_path)
        given = {key: schema["default"] for key, schema in self.schemas.items()}
        for layer in layers:
            self._merge(given, layer, "")
        super().__init__({key: _interpret(key, given[key], self.schemas[key]) for key in given})

    def select(self, names: Iterable[str]) -> dict[str, Any]:
        """The settings with these keys, or in these sections."""
        chosen = {}
        for name in names:
            matches = {key: self[key] for key in self if f"{key}.".startswith(f"{name}.")}
            if not matches:
                raise KeyError(name)
            chosen.update(matches)
        return chosen

    def nested(self) -> dict[str, Any]:
        """The form that a config file has."""
        config: dict[str, Any] = {}
        for key, value in self.items():
            *sections, name = key.split(".")
            place = config
            for section in sections:
                place = place.setdefault(section, {})
            place[name] = copy.deepcopy(value)
        return config

    def departures(self) -> dict[str, dict[str, Any]]:
        """The paper's settings that were changed, other than by refining them."""
        found = {}
        for key, schema in self.schemas.items():
            value, paper = self[key], self.defaults[key]
            if schema["x-origin"] != "paper" or _same(value, paper):
                continue
            direction = schema.get("x-refined-by")
            if direction is None or (value > paper) != (direction == "larger"):
                found[key] = {"paper": paper, "here": value, "selects": "x-selects" in schema}
        return found

    def _merge(self, given: dict[str, Any], layer: Mapping[str, Any], prefix: str) -> None:
        for name, value in layer.items():
            key = f"{prefix}{name}"
            parent, _, part = key.rpartition(".")
            ranges = {k for k, schema in self.schemas.items() if schema["type"] == "object"}
            if key in ranges or any(known.startswith(f"{key}.") for known in given):
                if not isinstance(value, Mapping):
                    raise InputError(
                        f"{key} is {shown(value)}, but must hold keys: "
                        f"{', '.join(self._children(key))}"
                    )
                self._merge(given, value, f"{key}.")
            elif key in given:
                given[key] = value
            elif parent in ranges and part in given[parent]:
                given[parent] = {**given[parent], part: value}
            else:
                raise InputError(self._unknown(key, value))

    def _children(self, section: str) -> list[str]:
        if section in self.schemas:
            return list(self.schemas[section].get("properties", ()))
        prefix = f"{section}." if section else ""
        below = (key.removeprefix(prefix) for key in self.schemas if key.startswith(prefix))
        return list(dict.fromkeys(key.split(".")[0] for key in below))

    def _unknown(self, key: str, value: Any) -> str:
        parent, _, name = key.rpartition(".")
        siblings = self._children(parent)
        near = difflib.get_close_matches(name, siblings, n=1)
        # A key may also be spelled right and stand in the wrong section.
        guesses = [f"{parent}.{near[0]}".lstrip(".")] if near else []
        guesses += [known for known in self.schemas if known.endswith(f".{name}")]
        guesses += difflib.get_close_matches(key, self.schemas, n=1, cutoff=0)
        allowed = f" Allowed here: {', '.join(siblings)}." if siblings else ""
        return f"unknown key {key} (set to {shown(value)}). Did you mean {guesses[0]}?{allowed}"


@cache
def _read_schema(path: Path) -> tuple[dict[str, Schema], dict[str, Any]]:
    """Each key's schema, and its default."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    schemas = dict(_leaves(yaml.load(path.read_bytes(), loader)))
    return schemas, {key: _interpret(key, part["default"], part) for key, part in schemas.items()}


def _leaves(schema: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    for name, part in schema["properties"].items():
        if "default" in part:
            yield prefix + name, part
        else:
            yield from _leaves(part, f"{prefix}{name}.")


def _interpret(key: str, given: Any, schema: Schema) -> Any:
    """The value in the schema's type. Files and `--config` both deliver numbers as text."""
    value = given
    if schema["type"] == "object":
        parts = schema["properties"]
        value = {name: _interpret(f"{key}.{name}", given[name], parts[name]) for name in parts}
        if value["min"] >= value["max"]:
            raise InputError(
                f"{key}.min is {value['min']:g}, but must be below max, {value['max']:g}"
            )
    elif schema["type"] == "array" and isinstance(given, list):
        value = [_interpret(f"an entry of {key}", item, schema["items"]) for item in given]
    elif schema["type"] in ("number", "integer"):
        value = _number(given)
    elif schema["type"] == "string" and type(given) is int:
        value = str(given)
    if not Draft202012Validator(schema).is_valid(value):
        raise InputError(f"{key} is {shown(given)}, but must be {_allowed(schema)}")
    return int(value) if schema["type"] == "integer" else value


def _number(given: Any) -> float | None:
    """None unless finite: NaN would pass every bound of a schema."""
    try:
        number = float(given)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) and not isinstance(given, bool) else None


def _allowed(schema: Schema) -> str:
    if "x-allowed" in schema:
        return str(schema["x-allowed"])
    if "enum" in schema:
        return "one of " + ", ".join(map(repr, schema["enum"]))
    if schema["type"] == "array":
        size = f"{schema['minItems']} to {schema['maxItems']}"
        return f"a list of {size} different entries, each {_allowed(schema['items'])}"
    if schema["type"] == "string":
        return "some text"
    kind = "a whole number" if schema["type"] == "integer" else "a number"
    if "minimum" in schema:
        return f"{kind} from {schema['minimum']:.10g} to {schema['maximum']:.10g}"
    return f"{kind} above {schema['exclusiveMinimum']:.10g} and at most {schema['maximum']:.10g}"


def shown(value: Any) -> str:
    if value is None or value == "":
        return "empty"
    if isinstance(value, list):
        text = f"[{', '.join(map(shown, value))}]"
    elif isinstance(value, float):
        text = f"{value:.10g}"
    else:
        text = str(value) if str(value).isprintable() else repr(value)
    return text if len(text) < 80 else f"{text[:77]}..."


def _same(value: Any, paper: Any) -> bool:
    if isinstance(value, list):
        return set(value) == set(paper)
    return math.isclose(value, paper, rel_tol=1e-9)

"""The workflow's settings: config files checked against the schema, as one flat mapping."""

import copy
import difflib
import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from flareseis.errors import InputError
from flareseis.pipeline.formulas import check_formulas, check_steepness, family_named
from flareseis.pipeline.setting_values import Schema, has_free_keys, interpret, shown


class Settings(dict[str, Any]):
    """Values by dotted key, such as `series.terms`. Later layers override earlier ones.

    A mapping with free keys, such as `formulas`, is one value. Layers merge it entry by entry.
    """

    def __init__(self, schema_path: Path, *layers: Mapping[str, Any]) -> None:
        self._schema_path = schema_path
        self.schemas, self.defaults = _read_schema(schema_path)
        given = {key: schema["default"] for key, schema in self.schemas.items()}
        for layer in layers:
            self._merge(given, layer, "")
        names = given["formulas"]
        super().__init__({k: interpret(k, given[k], self.schemas[k], names) for k in given})
        check_formulas(self["formulas"])
        for key, schema in self.schemas.items():
            if owner := schema.get("x-steepness-of"):
                check_steepness(key, self[key], family_named(self[owner], self["formulas"]))

    def of_variant(self, name: str) -> "Settings":
        """These settings with the keys of that entry of `variants` changed."""
        if [other.casefold() for other in self["variants"]].count(name.casefold()) > 1:
            raise InputError(f"variants.{name} and another differ in case alone, as no folders may")
        try:
            return Settings(self._schema_path, self.nested(), self["variants"][name])
        except InputError as error:
            raise InputError(f"variants.{name}: {error}") from None

    def select(self, names: Iterable[str]) -> dict[str, Any]:
        """The settings with these keys, or in these sections."""
        chosen = {}
        for name in names:
            matches = {key: self[key] for key in self if f"{key}.".startswith(f"{name}.")}
            if not matches:
                raise KeyError(name)
            chosen.update(matches)
        return chosen

    def for_job(self, keys: Iterable[str]) -> dict[str, Any]:
        """As `select` and, if any of them names profiles, `formulas` with only those entries."""
        chosen, names = self.select(keys), []
        for key, value in chosen.items():
            schema = self.schemas[key]
            if "x-profiles" in schema.get("items", schema):
                names += value if isinstance(value, list) else [value]
        named = {name: entry for name, entry in self["formulas"].items() if name in names}
        return {"formulas": named, **chosen} if names else chosen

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
            free = (k for k, schema in self.schemas.items() if has_free_keys(schema))
            if mapping := next((k for k in free if f"{key}.".startswith(f"{k}.")), None):
                inner = key[len(mapping) + 1 :]
                entries = _entry(inner, value, self.schemas[mapping]) if inner else value
                if mapping == "variants" and isinstance(entries, Mapping):
                    entries = {name: _dotted(keys or {}) for name, keys in entries.items()}
                if entries and not isinstance(entries, Mapping):
                    raise InputError(f"{key} is {shown(value)}, but must hold `name: value` pairs")
                given[mapping] = _merged(given[mapping], entries or {})
            elif key in ranges or any(known.startswith(f"{key}.") for known in given):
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
    return schemas, {key: interpret(key, part["default"], part) for key, part in schemas.items()}


def _leaves(schema: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    for name, part in schema["properties"].items():
        if "default" in part:
            yield prefix + name, part
        else:
            yield from _leaves(part, f"{prefix}{name}.")


def _merged(entries: Mapping[str, Any], later: Mapping[Any, Any]) -> dict[str, Any]:
    """A later layer adds entries, or changes those parts of an entry that it names."""
    merged = dict(entries)
    for name, entry in later.items():
        earlier = merged.get(str(name))
        in_parts = isinstance(earlier, Mapping) and isinstance(entry, Mapping)
        merged[str(name)] = {**merged[str(name)], **entry} if in_parts else entry
    return merged


def _entry(name: str, value: Any, schema: Schema) -> dict[str, Any]:
    """What `mapping.NAME=value` or `mapping.NAME.part=value` sets. NAME may itself have dots."""
    if parts := schema["additionalProperties"].get("properties"):
        owner, _, part = name.rpartition(".")
        is_part = bool(owner) and part in parts
    else:  # a variant's parts are dotted keys themselves
        owner, _, part = name.partition(".")
        is_part = bool(part) and schema["additionalProperties"]["type"] == "object"
    return {owner: {part: value}} if is_part else {name: value}


def _dotted(keys: Any) -> Any:
    """Nested keys as dotted ones, so that layers can change a variant key by key."""
    if not isinstance(keys, Mapping):
        return keys
    flat: dict[str, Any] = {}
    for name, value in keys.items():
        if isinstance(value, Mapping) and value:
            flat |= {f"{name}.{key}": item for key, item in _dotted(value).items()}
        else:
            flat[str(name)] = value
    return flat


def _same(value: Any, paper: Any) -> bool:
    if isinstance(value, list):
        return set(value) == set(paper)
    if isinstance(value, str):
        return value == paper
    return math.isclose(value, paper, rel_tol=1e-9)

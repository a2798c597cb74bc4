"""One setting's value: from the text that a person wrote to the type that its schema asks for."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from jsonschema import Draft202012Validator

from flareseis.errors import InputError

Schema = dict[str, Any]


def has_free_keys(schema: Schema) -> bool:
    """Whether the setting is a mapping whose keys are the user's own."""
    return isinstance(schema.get("additionalProperties"), dict)


def interpret(key: str, given: Any, schema: Schema, formulas: Collection[str] = ()) -> Any:
    """The value in the schema's type. Files and `--config` both deliver numbers as text.

    The names in `formulas` are allowed wherever a profile's name is.
    """
    value = given
    if "x-profiles" in schema:
        schema = schema | {"enum": [*schema["x-profiles"], *formulas]}
    if has_free_keys(schema):
        names, entry = schema.get("propertyNames", {}), schema["additionalProperties"]
        for name in given if names else ():
            interpret(f"a name under {key}", name, names)
        value = {name: interpret(f"{key}.{name}", item, entry) for name, item in given.items()}
    elif "properties" in schema:
        value = _record(key, given, schema)
    elif schema["type"] == "array" and isinstance(given, list):
        value = [interpret(f"an entry of {key}", item, schema["items"], formulas) for item in given]
    elif schema["type"] in ("number", "integer"):
        value = _number(given)
    elif schema["type"] == "string" and type(given) is int:
        value = str(given)
    if not Draft202012Validator(schema).is_valid(value):
        raise InputError(f"{key} is {shown(given)}, but must be {_allowed(schema)}")
    return int(value) if schema["type"] == "integer" else value


def _record(key: str, given: Any, schema: Schema) -> dict[str, Any]:
    """A mapping with fixed keys, such as a {min, max, points} range. By default all are needed."""
    parts = schema["properties"]
    if not isinstance(given, Mapping):
        raise InputError(f"{key} is {shown(given)}, but must hold keys: {', '.join(parts)}")
    if unknown := [name for name in given if name not in parts]:
        raise InputError(f"unknown key {key}.{unknown[0]}. Allowed here: {', '.join(parts)}.")
    if missing := [name for name in schema.get("required") or parts if name not in given]:
        raise InputError(f"{key} needs the key {missing[0]}")
    value = {
        name: interpret(f"{key}.{name}", given[name], parts[name])
        for name in parts
        if name in given
    }
    if "min" in value and value["min"] >= value["max"]:
        raise InputError(f"{key}.min is {value['min']:g}, but must be below max, {value['max']:g}")
    return value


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
    if choices := schema.get("enum", schema.get("x-profiles")):
        formula = ", or a name under `formulas`" if "x-profiles" in schema else ""
        return "one of " + ", ".join(map(repr, choices)) + formula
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


def departure_lines(departures: Mapping[str, Any]) -> list[str]:
    return [f"{k} = {shown(x['here'])} (paper: {shown(x['paper'])})" for k, x in departures.items()]

"""The two reference pages: the API from the docstrings, and the config keys from the schema."""

import inspect
import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

import yaml

import flareseis
from docs.tools import DOCS
from flareseis.seismology.inference.result import Inference
from flareseis.seismology.inversion.result import Inversion

_GENERATED = "<!-- Written by `make docs` from {source}. Edit that, not this page. -->"
#: Those that users call. The others serve the solvers.
_METHODS = {
    "Event": ("to_pandas", "to_table"),
    "Formula": ("with_steepness", "density"),
    "Loop": ("sausage", "kink", "kink_signal", "field"),
    "Tabulated": ("from_file",),
}
_TABLES = ("summary", "to_latex", "to_dict", "to_pandas", "to_table")
_RESULTS = {
    "invert": (Inversion, (*_TABLES, "curve_table", "save", "plot", "plot_fit")),
    "infer": (Inference, ("samples", "sample_table", "plot")),
}
_BOUNDS = {
    "minimum": "≥",
    "exclusiveMinimum": ">",
    "maximum": "≤",
    "exclusiveMaximum": "<",
}


def api_page() -> str:
    names = sorted(flareseis.__all__, key=str.lower)
    parts = [
        _GENERATED.format(source="the docstrings"),
        "# Python reference",
        "Import these names from `flareseis`. All else in the package is internal.",
        ", ".join(f"[`{name}`](#{name.lower()})" for name in names),
    ]
    for name in names:
        public = getattr(flareseis, name)
        parts += [f"## {name}", *_described(name, public)]
        for method in _METHODS.get(name, ()):
            parts += [f"### {name}.{method}", *_described(method, getattr(public, method))]
        if name in _RESULTS:
            kind, methods = _RESULTS[name]
            parts += [f"### The result of {name}", *_markdown(inspect.getdoc(kind) or "")]
            for method in methods:
                parts += _described(f"result.{method}", getattr(kind, method))
    return "\n\n".join(parts) + "\n"


def config_page() -> str:
    schema = yaml.safe_load((DOCS.parent / "workflow/schemas/config.schema.yaml").read_bytes())
    parts = [
        _GENERATED.format(source="workflow/schemas/config.schema.yaml"),
        "# Config keys",
        "These are the settings of [the workflow](workflow.md#changing-a-parameter). A default "
        "comes from Guo et al. (2016), or is\nour choice where they state none. Lengths are in R "
        "and times in R/v_Ai unless a key names its unit.\nA `{min, max, points}` range is spaced "
        "logarithmically.",
    ]
    sections = {key: x for key, x in schema["properties"].items() if "default" not in x}
    loose = {key: x for key, x in schema["properties"].items() if key not in sections}
    parts.append(_key_table("", loose))
    for key, section in sections.items():
        table = _key_table(f"{key}.", section["properties"])
        parts += [f"## {key}", section["description"].strip(), table]
    return "\n\n".join(parts) + "\n"


def _described(name: str, public: Any) -> Iterator[str]:
    if not (inspect.isclass(public) and issubclass(public, Exception)):
        signature = inspect.signature(public)
        # The docstring gives each type in words.
        plain = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
        call = inspect.Signature([p for p in plain if p.name != "self"])
        yield f"`{name}{call}`"
    yield from _markdown(inspect.getdoc(public) or "")


def _markdown(docstring: str) -> Iterator[str]:
    """From numpydoc's sections."""
    summary, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring, flags=re.MULTILINE)
    yield _escaped(summary.strip())
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        yield f"**{title}**"
        if title == "Examples":
            yield f"```pycon\n{body.strip()}\n```"
            continue
        items = []
        for head, text in re.findall(r"^(\S.*)\n?((?: .*\n?)*)", _escaped(body), re.MULTILINE):
            names, _, kind = head.partition(" : ")
            label = f"`{names}` ({kind})".replace("\\*", "*") if kind else names
            items.append(f"- {label}: {' '.join(text.split())}".removesuffix(": "))
        yield "\n".join(items)


def _escaped(text: str) -> str:
    pieces = re.split(r"(`.*?`)", text.replace("``", "`"))
    pieces[::2] = [re.sub(r"([*<])", r"\\\1", piece) for piece in pieces[::2]]
    return "".join(pieces)


def _key_table(prefix: str, settings: Mapping[str, Any]) -> str:
    header = ["| Key | Meaning | Default | From | Allowed |", "|---|---|---|---|---|"]
    return "\n".join([*header, *_key_rows(prefix, settings)])


def _key_rows(prefix: str, settings: Mapping[str, Any]) -> Iterator[str]:
    for key, setting in settings.items():
        if "default" not in setting:
            yield from _key_rows(f"{prefix}{key}.", setting["properties"])
            continue
        default = json.dumps(setting["default"]).replace('"', "")
        meaning = " ".join(setting["description"].split())
        cells = [
            f"`{prefix}{key}`",
            meaning,
            f"`{default}`",
            setting["x-origin"],
            _allowed(setting),
        ]
        yield f"| {' | '.join(_escaped(cell).replace('|', chr(92) + '|') for cell in cells)} |"


def _allowed(setting: Mapping[str, Any]) -> str:
    if "x-allowed" in setting:
        return str(setting["x-allowed"])
    if "x-profiles" in setting:
        return ", ".join([*setting["x-profiles"], "or a formula's name"])
    if "enum" in setting:
        return ", ".join(map(str, setting["enum"]))
    if "items" in setting:
        return f"a list, each {_allowed(setting['items'])}"
    if "min" in setting.get("properties", {}):
        return f"a range, {_allowed(setting['properties']['min'])}"
    bounds = [f"{sign} {setting[key]:.10g}" for key, sign in _BOUNDS.items() if key in setting]
    return " and ".join(bounds) or ("a mapping" if setting.get("type") == "object" else "text")


PAGES = {"api.md": api_page, "config.md": config_page}

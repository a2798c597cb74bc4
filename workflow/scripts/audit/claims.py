"""The list of claims, and which rules and settings stand behind each."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from flareseis.errors import InputError
from flareseis.pipeline.planner import Planner
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.yaml_text import read_mapping

Claim = dict[str, Any]


def read_claims(
    path: Path, schema_path: Path, planner: Planner, settings: Settings
) -> dict[str, list[Claim]]:
    """The `numbers` and `statements`, each with its rules, scripts, settings and departures."""
    claims = read_mapping(path)
    validator = Draft202012Validator(yaml.safe_load(schema_path.read_bytes()))
    if error := best_match(validator.iter_errors(claims)):
        raise InputError(f"{path}, at {error.json_path}: {error.message}")
    writers = planner.makers()
    departures = settings.departures()
    printed = {number["id"]: number["published"] for number in claims["numbers"]}
    for claim in [*claims["numbers"], *claims["statements"]]:
        claim["tables"] = claim.get("tables") or [claim["table"]]
        try:
            sources = [_writer(table, writers) for table in claim["tables"]]
            behind = settings.select(claim.get("settings", []))
            if limit := claim.get("limit"):  # a scan's settings are ours, and make no departure
                for table in limit["tables"]:
                    _writer(table, writers)
                limit["arguments"] = [*settings.select(limit.get("settings", [])).values()]
            values = [printed[name] for name in claim.get("numbers", [])]
            unrelated = settings.select(claim.get("independent_of", []))
        except KeyError as missing:
            raise InputError(f"{path}: claim {claim['id']} names an unknown {missing}") from None
        values += claim.get("published_values", [])
        claim["arguments"] = [*behind.values(), *map(float, values)]
        for rule in planner.rules_behind(sources):
            behind |= planner.settings_of(rule, settings)
        claim["rules"] = list(dict.fromkeys(sources))
        claim["scripts"] = list(dict.fromkeys(planner.scripts[rule] for rule in sources))
        claim["settings"] = {key: value for key, value in behind.items() if key not in unrelated}
        claim["settings"].pop("formulas", None)
        if named := settings.for_job(claim["settings"]).get("formulas"):
            claim["settings"]["formulas"] = named
        claim["departures"] = {k: v for k, v in departures.items() if k in claim["settings"]}
    return claims


def tables_behind(claims: dict[str, list[Claim]]) -> list[str]:
    entries = [claim for kind in claims.values() for claim in kind]
    entries += [claim["limit"] for claim in entries if "limit" in claim]
    return sorted({name for entry in entries for name in entry["tables"]})


def _writer(table: str, writers: Mapping[str, str]) -> str:
    for file, rule in writers.items():
        if file.endswith(f"/{table}.csv"):
            return rule
    raise KeyError(f"results/{table}.csv")

"""The list of claims, and which settings stand behind each."""

from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from flareseis.errors import InputError
from flareseis.pipeline.plan import Plan
from flareseis.pipeline.yaml_text import read_mapping

Claim = dict[str, Any]


def read_claims(path: Path, schema_path: Path, plan: Plan) -> dict[str, list[Claim]]:
    """The `numbers` and `statements`, each with its rules, settings and departures."""
    claims = read_mapping(path)
    validator = Draft202012Validator(yaml.safe_load(schema_path.read_bytes()))
    if error := best_match(validator.iter_errors(claims)):
        raise InputError(f"{path}, at {error.json_path}: {error.message}")
    departures = plan.settings.departures()
    for claim in [*claims["numbers"], *claims["statements"]]:
        claim["files"] = [f"results/{name}.csv" for name in claim.get("tables") or [claim["table"]]]
        try:
            jobs = [plan.writer[file] for file in claim["files"]]
            settings = plan.settings.select(claim.get("settings", []))
            unrelated = plan.settings.select(claim.get("independent_of", []))
        except KeyError as missing:
            raise InputError(f"{path}: claim {claim['id']} names an unknown {missing}") from None
        claim["arguments"] = [*settings.values(), *map(float, claim.get("published_values", []))]
        for job in jobs:
            settings |= job.all_settings
        claim["rules"] = list(dict.fromkeys(job.name for job in jobs))
        claim["settings"] = {key: value for key, value in settings.items() if key not in unrelated}
        claim["departures"] = {k: v for k, v in departures.items() if k in claim["settings"]}
    return claims


def files_behind(claims: dict[str, list[Claim]]) -> list[str]:
    return sorted({file for kind in claims.values() for claim in kind for file in claim["files"]})

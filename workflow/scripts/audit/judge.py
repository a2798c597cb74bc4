"""Give a claim its verdict."""

from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from audit.checks import dispersion, inversion, kink, ours, pulse, series
from audit.checks.cases import covered, within
from audit.limits import kink as kink_limits
from audit.limits import sausage as sausage_limits
from audit.verdicts import (
    NOT_APPLICABLE,
    UNTESTABLE,
    Finding,
    Limit,
    UndecidedError,
    number_verdict,
    statement_verdict,
)
from common.columns import is_floor, uncertainty_of
from flareseis.errors import InputError

Claim = dict[str, Any]
Reader = Callable[[str], pd.DataFrame]

_CHECKS = {
    m.__name__.rpartition(".")[2]: m for m in (dispersion, inversion, kink, ours, pulse, series)
}
_LIMITS = {"sausage": sausage_limits, "kink": kink_limits}


def judge_number(claim: Claim, read: Reader) -> dict[str, str]:
    rows, complete = _selected(read(claim["table"]), claim)
    column = claim["column"]
    if "take" in claim:
        rows = rows.sort_values(column, ascending=claim["take"] == "min")
    elif len(rows) > 1:
        complete = False
    computed, uncertainty = (
        float(rows[name].iloc[0]) if len(rows) else np.nan
        for name in (column, uncertainty_of(column))
    )
    verdict = number_verdict(claim["published"], computed) if complete else "differs"
    # A list of cases matters only to the claims whose own cases it drops.
    departures = list(claim["departures"]) if not complete else _departures(claim)
    difference = 100 * (computed / float(claim["published"]) - 1)
    return {
        "id": claim["id"],
        "where": claim["where"],
        "published": claim["published"],
        "computed": _text(computed, "#.9g"),
        "uncertainty": _text(uncertainty, ".0e"),
        "difference_percent": _text(difference, "+.3f"),
        **_outcome(claim, verdict, departures),
        "name": claim.get("name", claim["id"]),
        "uncertainty_is_bound": str(is_floor(uncertainty, computed)),
    }


def judge_statement(claim: Claim, read: Reader) -> dict[str, str]:
    check = _function(_CHECKS, claim.get("check") or claim["id"], claim)
    tables = [read(table) for table in claim["tables"]]
    try:
        finding = check(*tables, *claim["arguments"])
    except UndecidedError as undecided:
        finding = undecided.finding
    except (ValueError, IndexError):
        # Unusual settings can leave a table with nothing in it for a user's own check to test.
        if not any(table.empty or table.isna().any(axis=None) for table in tables):
            raise
        finding = UNTESTABLE
    limit = find_limit(claim, read)
    finding = _with_counterexamples(finding, limit, claim.get("limit", {}).get("claimed_for"))
    return {
        **{key: claim[key] for key in ("id", "where", "says")},
        "figure": ", ".join(claim["figures"]),
        "evidence": finding.evidence,
        "tested_on": finding.tested_on,
        **_outcome(claim, statement_verdict(finding), _departures(claim)),
        "not_computed": finding.not_computed,
        "stops_holding": limit.text,
    }


def _with_counterexamples(
    finding: Finding, limit: Limit, claimed_for: dict[str, list[str]] | None
) -> Finding:
    """One inside the range of the claim lowers the verdict. One outside it is only a limit."""
    if claimed_for is None or limit.counterexamples is None or not np.size(finding.outcomes):
        return finding
    inside = within(limit.counterexamples, claimed_for)
    if inside.empty:
        return finding
    return finding._replace(
        outcomes=np.append(finding.outcomes, False),
        evidence=f"{finding.evidence} But it fails within {covered(inside)}.",
    )


def find_limit(claim: Claim, read: Reader) -> Limit:
    """Where a statement stops holding; nothing if no scan goes past it."""
    if "limit" not in claim:
        return Limit("")
    limit = claim["limit"]
    tables = [read(table) for table in limit["tables"]]
    try:
        found = _function(_LIMITS, limit["found_by"], claim)(*tables, *limit["arguments"])
    except UndecidedError:
        return Limit("")
    return Limit(found) if isinstance(found, str) else found


def _function(modules: dict[str, ModuleType], name: str, claim: Claim) -> Callable[..., Any]:
    module, _, attribute = name.partition(".")
    function = getattr(modules.get(module), attribute, None)
    if function is None:
        raise InputError(f"claim {claim['id']} names no known check: {name}")
    return function


def _selected(table: pd.DataFrame, claim: Claim) -> tuple[pd.DataFrame, bool]:
    """The claim's rows, and whether every value that it asks for is among them."""
    complete = True
    wanted = {**claim.get("rows", {}), claim["column"]: [], uncertainty_of(claim["column"]): []}
    if missing := [column for column in wanted if column not in table]:
        raise InputError(f"claim {claim['id']}: table {claim['table']} has no column {missing[0]}")
    for column, given in claim.get("rows", {}).items():
        values = given if isinstance(given, list) else [given]
        if pd.api.types.is_numeric_dtype(table[column]) and len(table):
            values = [float(value) for value in values]
        table = table[table[column].isin(values)]
        complete &= set(table[column]) == set(values)
    return table, complete


def _departures(claim: Claim) -> list[str]:
    return [key for key, departure in claim["departures"].items() if not departure["selects"]]


def _outcome(claim: Claim, verdict: str, departures: list[str]) -> dict[str, str]:
    return {
        "verdict": NOT_APPLICABLE if departures else verdict,
        "table": " ".join(f"results/{name}.csv" for name in claim["tables"]),
        "rule": " ".join(claim["rules"]),
        "departures": " ".join(departures),
    }


def _text(value: float, form: str) -> str:
    return "" if np.isnan(value) else format(value, form)

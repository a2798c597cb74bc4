"""Give a claim its verdict."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numpy as np

from audit.checks import dispersion, inversion, kink, ours, pulse, series
from audit.checks.cases import within
from audit.limits import kink as kink_limits
from audit.limits import sausage as sausage_limits
from audit.tables import DamagedError, Reader, checked, file_of, row_of
from audit.verdicts import NOT_APPLICABLE, Limit, UndecidedError, favoured_verdict, number_verdict
from common.columns import is_floor, uncertainty_of
from flareseis.errors import InputError

Claim = dict[str, Any]

_CHECKS = {
    m.__name__.rpartition(".")[2]: m for m in (dispersion, inversion, kink, ours, pulse, series)
}
_LIMITS = {"sausage": sausage_limits, "kink": kink_limits}


def judge_number(claim: Claim, read: Reader) -> dict[str, str]:
    name, column = claim["table"], claim["column"]
    computed, uncertainty, verdict, evidence, damaged = np.nan, np.nan, NOT_APPLICABLE, "", []
    departures = _departures(claim)
    try:
        with _blaming([name]):
            row, is_whole = row_of(claim, checked(read, name))
            computed, uncertainty = float(row[column]), float(row[uncertainty_of(column)])
        if is_whole:
            verdict = number_verdict(claim["published"], computed)
        # A list of cases matters only to the claims whose own cases it drops.
        elif not (departures := list(claim["departures"])):
            raise DamagedError([name], "does not have one value for this number")
    except DamagedError as error:
        evidence, damaged = error.finding.evidence, error.files
    return {
        **{key: claim[key] for key in ("id", "where", "published")},
        "computed": _text(computed, "#.9g"),
        "uncertainty": _text(uncertainty, ".0e"),
        "difference_percent": _text(100 * (computed / float(claim["published"]) - 1), "+.3f"),
        **_outcome(claim, verdict, departures),
        "name": claim.get("name", claim["id"]),
        "uncertainty_is_bound": str(is_floor(uncertainty, computed)),
        "column": column,
        "evidence": evidence,
        "damaged": " ".join(damaged),
    }


def judge_statement(claim: Claim, read: Reader) -> dict[str, str]:
    limit, damaged = Limit(""), []
    try:
        limit = find_limit(claim, read)
        finding = _call(_CHECKS, claim.get("check") or claim["id"], claim, read)
    except UndecidedError as error:
        finding, damaged = error.finding, error.files if isinstance(error, DamagedError) else []
    is_refuted = _has_counterexample(claim, limit)
    verdict, margin = favoured_verdict(finding.outcomes, "holds in part" if is_refuted else "holds")
    outcome = _outcome(claim, verdict, _departures(claim))
    refutation = f"But the claim covers cases in which it fails. {limit.text}"
    is_judged = outcome["verdict"] != NOT_APPLICABLE
    further = [refutation if is_refuted else "", margin] if verdict != NOT_APPLICABLE else []
    return {
        **{key: claim[key] for key in ("id", "where", "says")},
        "figure": ", ".join(claim["figures"]),
        "evidence": _joined(finding.evidence, *further),
        "tested_on": finding.tested_on,
        **outcome,
        "not_computed": finding.not_computed,
        "stops_holding": _joined(finding.limit, limit.text),
        "marginal": str(is_judged and bool(margin)),
        "extension": finding.extension,
        "numbers": " ".join(claim.get("numbers", [])),
        "damaged": " ".join(damaged),
        "verdict_here": verdict,  # of these results, whether or not their settings are the paper's
    }


def find_limit(claim: Claim, read: Reader) -> Limit:
    """Where a statement stops holding; nothing if no scan goes past it."""
    if "limit" not in claim:
        return Limit("")
    try:
        found = _call(_LIMITS, claim["limit"]["found_by"], claim | claim["limit"], read)
    except DamagedError:
        raise
    except UndecidedError:
        return Limit("")
    return Limit(found) if isinstance(found, str) else found


def _has_counterexample(claim: Claim, limit: Limit) -> bool:
    """One inside the range that the paper gives lowers the verdict. One outside is only a limit."""
    claimed_for = claim.get("limit", {}).get("claimed_for")
    if claimed_for is None or limit.counterexamples is None:
        return False
    return not within(limit.counterexamples, claimed_for).empty


def _call(modules: dict[str, ModuleType], name: str, claim: Claim, read: Reader) -> Any:
    module, _, attribute = name.partition(".")
    function = getattr(modules.get(module), attribute, None)
    if function is None:
        raise InputError(f"claim {claim['id']} names no known check: {name}")
    tables = [checked(read, table) for table in claim["tables"]]
    with _blaming(claim["tables"]):
        return function(*tables, *claim["arguments"])


@contextmanager
def _blaming(tables: list[str]) -> Iterator[None]:
    """These are the ways in which pandas refuses a table that lacks a column or its values."""
    try:
        yield
    except (LookupError, AttributeError, NameError, TypeError, ValueError) as error:
        raise DamagedError(tables, f"does not have what the claim needs ({error!r})") from error


def _departures(claim: Claim) -> list[str]:
    return [key for key, departure in claim["departures"].items() if not departure["selects"]]


def _outcome(claim: Claim, verdict: str, departures: list[str]) -> dict[str, str]:
    return {
        "verdict": NOT_APPLICABLE if departures else verdict,
        "table": " ".join(map(file_of, claim["tables"])),
        "rule": " ".join(claim["rules"]),
        "departures": " ".join(departures),
        "equations": ", ".join(map(str, claim.get("equations", []))),
        "script": " ".join(claim.get("scripts", [])),
    }


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _text(value: float, form: str) -> str:
    return "" if np.isnan(value) else format(value, form)

"""The sentences that the limits share."""

import pandas as pd

from audit.checks.cases import Cases, covered
from audit.verdicts import Limit

NONE_FOUND = "We found no counterexample."


def where_it_fails(cases: Cases, holds: pd.Series, what: str) -> Limit:
    """`holds` has an entry for each row or curve of the cases, with its parameters as its index."""
    failing = holds[~holds].index.to_frame(index=False)
    if failing.empty:
        return nowhere(cases)
    share = f"{len(failing)} of the {len(holds)} cases of our scan"
    return with_missing(cases, f"{what} in {share}, at {covered(failing)}.", failing)


def nowhere(cases: Cases) -> Limit:
    return with_missing(cases, f"{NONE_FOUND} The scan covers {covered(cases.rows)}.")


def with_missing(cases: Cases, sentence: str, failing: pd.DataFrame | None = None) -> Limit:
    missing = f" Not computed: {cases.not_computed}." if cases.not_computed else ""
    return Limit(sentence + missing, failing)

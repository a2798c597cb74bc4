"""The sentences that the limits share."""

import pandas as pd

from audit.checks.cases import Cases, covered
from audit.verdicts import Limit


def where_it_fails(cases: Cases, holds: pd.Series, what: str) -> Limit:
    """`holds` has an entry for each row or curve of the cases, with its parameters as its index."""
    failing = holds[~holds].index.to_frame(index=False)
    if failing.empty:
        return with_missing(cases, f"Nowhere within {covered(cases.rows)}.")
    share = f"{len(failing)} of {len(holds)} cases"
    return with_missing(cases, f"{what} in {share}, all within {covered(failing)}.", failing)


def with_missing(cases: Cases, sentence: str, failing: pd.DataFrame | None = None) -> Limit:
    missing = f" Not computed: {cases.not_computed}." if cases.not_computed else ""
    return Limit(sentence + missing, failing)

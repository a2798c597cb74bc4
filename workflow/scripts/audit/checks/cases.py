"""The cases of a check: which were computed, which were not, and how to name them."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from audit.verdicts import SUBSTANTIAL, Finding, Outcomes, UndecidedError, at_most, gap, span
from common.columns import OMEGA_IMAG, OMEGA_REAL, TIME
from flareseis.arrays import Real
from flareseis.pipeline.formulas import plain_symbol

#: The least and greatest mu that the paper names, in Table 1.
PAPERS_MU = (1, 100)

_LOOP = ("profile", "contrast", "steepness", "length_over_radius", "kR")
_NAMES = {
    "length_over_radius": "L/R",
    "kR": "kR",
    "reynolds": "Rm",
    "spacing_over_R": "spacing/R",
    TIME: "t",
}


class Cases:
    """A table's rows, split into those that have a result and those that do not.

    A check tests `rows` alone, and `finding` then counts and names the rest. `result` is the column
    that is empty for a missing case, or else a mask of the cases that are there. `wanted`
    says what is lacking if there is none at all.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        result: str | pd.Series = OMEGA_REAL,
        wanted: str = "a computed case",
    ) -> None:
        known = (table[result].notna() if isinstance(result, str) else result).to_numpy(bool)
        self.rows, missing = table[known], table[~known]
        self.not_computed = ""
        if len(missing):
            notes = (
                missing.note.astype("string").fillna("")
                if "note" in missing
                else np.full(len(missing), "")
            )
            kinds = [
                covered(rows) + (f" ({note})" if note else "")
                for note, rows in missing.groupby(np.asarray(notes, str))
            ]
            self.not_computed = f"{len(missing)} of {len(table)}: {'; '.join(kinds)}"
        self.require(len(self.rows) > 0, wanted)

    def require(self, enough: bool, what: str) -> None:
        """Give no verdict on settings too sparse to decide."""
        if not enough:
            raise UndecidedError(f"the test needs {what}", self.not_computed)

    def require_papers_range(self) -> None:
        """For a claim that compares the two ends of the paper's range of mu."""
        ends = self.rows.steepness.min(), self.rows.steepness.max()
        self.require(bool((gap(ends, PAPERS_MU) < SUBSTANTIAL).all()), f"μ from {span(PAPERS_MU)}")

    def finding(self, outcomes: Outcomes, evidence: str, **beside: str) -> Finding:
        """`beside` may give a `limit` or an `extension`."""
        return Finding(outcomes, evidence, covered(self.rows), self.not_computed, **beside)

    def agreement(self, subject: str) -> Finding:
        """For a claim that two results agree, from the column `gap` between them."""
        gaps = self.rows.gap
        evidence = f"{subject} by {at_most(gaps.max())} in frequency and damping rate."
        return self.finding(lambda our: gaps < our.same, evidence)


def by(table: pd.DataFrame, method: str) -> pd.DataFrame:
    return table[table.method == method]


def stacked(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """A column that one of them lacks is left out, so that it cannot pass for missing cases."""
    return pd.concat(tables, join="inner", ignore_index=True)


def within_papers_range(table: pd.DataFrame) -> pd.DataFrame:
    """Without the power profiles that lie beyond the paper's, which are not held against it."""
    is_within = table.steepness.between(*PAPERS_MU) | table.steepness.isna()
    return table[(_profiles(table) != "power") | is_within]


def within(table: pd.DataFrame, ranges: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """The rows that have one of the listed profiles, and lie between the ends of each range."""
    for key, allowed in ranges.items():
        if key == "profile":
            table = table[_profiles(table).isin(allowed)]
        elif key in table:
            table = table[table[key].between(*map(float, allowed))]
    return table


def of_power_profile(table: pd.DataFrame) -> pd.DataFrame:
    """The rows for a claim that the paper makes of that very profile."""
    is_power = _profiles(table) == "power"
    if not is_power.any():
        raise UndecidedError("the claim is about the power profile")
    return within_papers_range(table[is_power])


def covered(table: pd.DataFrame) -> str:
    """The range of each parameter in the table."""
    is_inferred = "transverse_alfven_time_s" in table
    parts = [] if is_inferred or "contrast" not in table else [f"contrast {span(table.contrast)}"]
    names = _profiles(table)
    for symbol, rows in table.groupby(names.map(plain_symbol).to_numpy(), sort=False):
        profiles = list(_profiles(rows).unique())
        which = "" if profiles == ["power"] else f" ({', '.join(profiles)})"
        if "steepness" in table:
            values = span(rows.steepness.dropna()) if rows.steepness.count() else "unknown"
            parts.append(f"{symbol} {values}{which}")
    parts += [f"{name} {span(table[key])}" for key, name in _NAMES.items() if key in table]
    return ", ".join(parts)


def frequency_gaps(table: pd.DataFrame, reference: pd.DataFrame) -> Real:
    """Row by row, the larger of the relative differences in frequency and in damping rate."""
    parts = [OMEGA_REAL, OMEGA_IMAG]
    return np.max(gap(table[parts], reference[parts]), axis=1)


def compared(table: pd.DataFrame, method: str, reference: str) -> pd.DataFrame:
    """One method's rows, with their `gap` from another's for the same loop; NaN if either lacks."""
    rows, keys = by(table, method), [key for key in _LOOP if key in table]
    partners = rows[keys].merge(by(table, reference).drop_duplicates(keys), how="left", on=keys)
    return rows.assign(gap=frequency_gaps(rows, partners))


def rises(
    table: pd.DataFrame, column: str, along: str, within: Sequence[str], *, mostly: bool = False
) -> pd.Series:
    """For each curve of two or more points, whether the column rises at every step.

    Where the paper says only that it "tends to", it must rise at most of them.
    """
    curves = table.sort_values(along).groupby(list(within))[column]
    share = curves.agg(lambda x: np.mean(np.diff(x) > 0) if len(x) > 1 else np.nan).dropna()
    return share > 0.5 if mostly else share == 1


def _profiles(table: pd.DataFrame) -> pd.Series:
    """A table of the appendices that names no profile has the paper's."""
    return table.profile if "profile" in table else pd.Series("power", table.index)

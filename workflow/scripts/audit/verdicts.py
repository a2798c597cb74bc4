"""The rules that give every verdict, and what the paper's words are taken to mean."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real

if TYPE_CHECKING:
    from pandas import DataFrame

NOT_APPLICABLE = "not applicable"
NUMBER_VERDICTS = ("reproduced", "close", "differs", NOT_APPLICABLE)
STATEMENT_VERDICTS = ("holds", "holds in part", "fails", NOT_APPLICABLE)

# Relative differences. The paper quantifies none of these words; one reading serves all claims.
SAME = 0.01  # "agrees", "identical", "no difference", "saturates"
VISIBLE = 0.05  # of a plot's range: "can hardly be told apart"
# Under this a difference is "close", "narrow", "insensitive" or "a few per cent". From it on,
# it is "substantial" or "considerable", and a result "depends". No effect can pass for both.
SUBSTANTIAL = 0.1
STEEP = 0.2  # in R: the width within which a "steep" edge makes 10 % to 90 % of its drop
MUCH = 10  # a factor: "much less", "entirely", "decides"
_FAINTEST = 1e-6  # below this a difference is set by the solvers' tolerances


class Finding(NamedTuple):
    """Whether a statement held in each case tried, what was measured, and over what range.

    `not_computed` counts and names the cases that were asked for but have no result.
    """

    outcomes: ArrayLike
    evidence: str
    tested_on: str
    not_computed: str = ""


class Limit(NamedTuple):
    """Where a claim stops holding, in words and as a table of the cases in which it fails."""

    text: str
    counterexamples: "DataFrame | None" = None


class UndecidedError(Exception):
    """A check gives no verdict. Its `finding` has no outcomes, and says why."""

    def __init__(self, reason: str, not_computed: str = "") -> None:
        self.finding = Finding([], f"No verdict: {reason}.", "", not_computed)


UNTESTABLE = Finding([], "These settings leave too few cases to test it.", "")


def number_verdict(published: str, computed: float) -> str:
    """`reproduced` if it rounds to the printed digits, `close` within 1 %, else `differs`."""
    printed, decimals = float(published), len(published.partition(".")[2])
    if round(computed, decimals) == printed:
        return "reproduced"
    return "close" if abs(computed - printed) <= SAME * abs(printed) else "differs"


def statement_verdict(finding: Finding) -> str:
    outcomes = np.asarray(finding.outcomes, bool)
    if not outcomes.size:
        return NOT_APPLICABLE
    return "holds" if outcomes.all() else "holds in part" if outcomes.any() else "fails"


def gap(value: ArrayLike, reference: ArrayLike) -> Real:
    """|value / reference - 1|, and 0 where the two are equal, even if both are 0 or infinite."""
    value, reference = np.asarray(value), np.asarray(reference)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(value == reference, 0, np.abs(value / reference - 1))


def spread(values: ArrayLike) -> float:
    """The greatest of some positive values over the least, less 1."""
    return float(np.max(values) / np.min(values) - 1)


def percent(fraction: float) -> str:
    """To two digits; a difference that depends on the solvers' tolerances is shown as a bound."""
    if abs(fraction) < _FAINTEST:
        return f"under {100 * _FAINTEST:g} %"
    return f"{float(f'{100 * fraction:.2g}'):g} %"


def at_most(fraction: float) -> str:
    return f"at most {percent(max(fraction, _FAINTEST))}"


def span(values: ArrayLike, digits: int = 3) -> str:
    low, high = (f"{float(f'{end(values):.{digits}g}'):g}" for end in (np.min, np.max))
    return low if low == high else f"{low} to {high}"


def count(outcomes: ArrayLike) -> str:
    return f"{np.count_nonzero(outcomes)} of {np.size(outcomes)}"

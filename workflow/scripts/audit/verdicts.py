"""The rules that give every verdict, and what the paper's words are taken to mean."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real

if TYPE_CHECKING:
    from pandas import DataFrame

NOT_APPLICABLE = "not applicable"
NUMBER_VERDICTS = ("reproduced", "close", "differs", NOT_APPLICABLE)
STATEMENT_VERDICTS = ("holds", "holds in part", "fails", NOT_APPLICABLE)

# The paper quantifies none of these words, so the thresholds are ours. One serves all claims.
SAME = 0.01  # "agrees", "identical", "no difference", "saturates"
VISIBLE = 0.05  # of a plot's range: "can hardly be told apart"
# Under this a difference is "close", "narrow", "insensitive" or "a few per cent". From it on,
# it is "substantial" or "considerable", and a result "depends".
SUBSTANTIAL = 0.1
STEEP = 0.2  # in R: the greatest length scale of a "steep" edge
ROUGH = 3  # a factor: how far off "an estimate" may be
MUCH = 10  # a factor: "much less", "entirely", "decides"
_FAINTEST = 1e-6  # below this a difference is set by the solvers' tolerances


class Thresholds(NamedTuple):
    """The values above, of which the audit halves and doubles one at a time."""

    same: float = SAME
    visible: float = VISIBLE
    substantial: float = SUBSTANTIAL
    steep: float = STEEP
    rough: float = ROUGH
    much: float = MUCH


#: Whether a statement held in each case. Where that rests on our thresholds, a function of them.
Outcomes = ArrayLike | Callable[[Thresholds], ArrayLike]


class Finding(NamedTuple):
    """Whether a statement held in each case tried, what was measured, and over what range.

    `not_computed` counts and names the cases that were asked for but have no result. A `limit`
    or an `extension` stands beside the verdict, and does not change it.
    """

    outcomes: Outcomes
    evidence: str
    tested_on: str
    not_computed: str = ""
    limit: str = ""
    extension: str = ""


class Limit(NamedTuple):
    """Where a claim stops holding, in words and as a table of the cases in which it fails."""

    text: str
    counterexamples: "DataFrame | None" = None


class UndecidedError(Exception):
    """A claim gets no verdict. Its `finding` has no outcomes, and says why."""

    def __init__(self, reason: str, not_computed: str = "") -> None:
        self.finding = Finding([], f"No verdict: {reason}.", "", not_computed)


def number_verdict(published: str, computed: float) -> str:
    """`reproduced` if it rounds to the printed digits, `close` within 1 %, else `differs`."""
    printed, decimals = float(published), len(published.partition(".")[2])
    if round(computed, decimals) == printed:
        return "reproduced"
    return "close" if abs(computed - printed) <= SAME * abs(printed) else "differs"


def statement_verdict(outcomes: Outcomes, thresholds: Thresholds) -> str:
    held = np.asarray(outcomes(thresholds) if callable(outcomes) else outcomes, bool)
    if not held.size:
        return NOT_APPLICABLE
    return "holds" if held.all() else "holds in part" if held.any() else "fails"


def favoured_verdict(outcomes: Outcomes, at_best: str = "holds") -> tuple[str, str]:
    """The best verdict with any threshold halved or doubled, and a sentence if that matters."""
    rank = STATEMENT_VERDICTS.index

    def verdict(**changed: float) -> str:
        return max(statement_verdict(outcomes, Thresholds(**changed)), at_best, key=rank)

    own, choices = verdict(), []
    for name, value in Thresholds()._asdict().items():
        for other in (value / 2, value * 2):
            if (changed := verdict(**{name: other})) != own:
                choices.append(sorted([(rank(own), value), (rank(changed), other)]))
    if not choices:
        return own, ""
    (better, lenient), (worse, strict) = (
        (STATEMENT_VERDICTS[place], percent(value) if value < 1 else f"a factor of {value:g}")
        for place, value in min(choices)
    )
    return better, (
        f"This verdict is marginal: the claim {better} with our threshold at {lenient}. At "
        f"{strict} it {worse}."
    )


def allowed_spread(threshold: float, printed: Sequence[float]) -> float:
    """Where the paper prints the numbers that it calls close, ours may lie as far apart."""
    return max(threshold, (1 + spread(printed)) * (1 + SAME) - 1) if printed else threshold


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

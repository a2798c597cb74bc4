"""What is reported of each oscillation of a series: its times, its status and the doubts."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import softmax

from flareseis.timeseries.background import STEADY, Background
from flareseis.timeseries.harmonics import fundamental
from flareseis.timeseries.posterior import (
    PAIR_PENALTY,
    OscillationPosterior,
    either,
    posterior,
)
from flareseis.timeseries.search import (
    SAME_PERIOD,
    THRESHOLD,
    Scan,
    fitted,
    in_best_window,
    is_same_period,
    log_trials,
    scan,
    strongest,
    window_for,
)
from flareseis.timeseries.series import EXPONENTIAL, GAUSSIAN, Series, Wave

DETECTED, TENTATIVE, NONE = STATUSES = ("detected", "tentative", "none")

_SIGMA = (0.1587, 0.5, 0.8413)
_DOUBT_OF_DAMPING = 0.01  # with more probability than this of no damping, tau is only a limit
_LIMIT_CREDIBILITY = 0.95
_SLIGHTEST_CHANGE = 0.003  # of the amplitude; without noise, rounding could pass for a smaller one
_GROWTH_SIGMAS = 3  # a wave is said to grow if its rate of damping is so far below zero
_VISIBLE_SIGMAS = 2  # the cycles are counted until all that is left of the wave is weaker
_ENVELOPE_DEGREE = 4  # of the polynomial that makes an exponential into any smooth envelope
_LEAST_OF_SECOND = -4.0  # ln B; a better window does not lift a lower one to the threshold
_LIFETIMES = 2  # damping times, for which one oscillation can hide another
_FEW_CYCLES = 3
_UNDERSAMPLED = 3  # cadences in a period
_DRIFT_EVIDENCE = 2.0  # ln B above which the period is said to drift
_WARY_ODDS_OF_DRIFT = 8
_CYCLES_BEFORE = 6  # of data before the onset, in which the period is looked for again
_WINDOW_SIGMAS, _WINDOW_SHARE = 2.5, 0.3  # a part's damping rate must differ by both to matter


class Interval(NamedTuple):
    """The median and the 68 % credible interval."""

    p16: float
    median: float
    p84: float

    @property
    def sigma(self) -> float:
        return (self.p84 - self.p16) / 2


class Times(NamedTuple):
    """In seconds, under one envelope. It has a damping time, a limit on it, or a growth time."""

    period: Interval
    damping_time: Interval | None = None
    least_damping_time: float | None = None
    growth_time: Interval | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "period_s": self.period._asdict(),
            "damping_time_s": self.damping_time and self.damping_time._asdict(),
            "damping_time_s_min": self.least_damping_time,
            "growth_time_s": self.growth_time and self.growth_time._asdict(),
        }


class Pair(NamedTuple):
    """The fits under one envelope, with a constant period and with one that drifts."""

    constant: OscillationPosterior
    drifting: OscillationPosterior

    @property
    def fit(self) -> OscillationPosterior:
        return either(*self)

    @property
    def drifts(self) -> bool:
        return self.drifting.log_evidence - self.constant.log_evidence > _DRIFT_EVIDENCE

    def times(self) -> Times:
        """The period's interval is wide enough for even odds of a drift, and for high ones.

        A drift too weak to show still moves the period at the onset, and its odds are not known.
        """
        times, wary = _times(self.fit), _times(either(*self, _WARY_ODDS_OF_DRIFT)).period
        low, median, high = times.period
        return times._replace(period=Interval(min(low, wary.p16), median, max(high, wary.p84)))


@dataclass(frozen=True)
class Component:
    """One oscillation of a series."""

    status: str
    log_bayes_factor: float  # with the trials paid for
    steady_log_bayes_factor: float
    pairs: dict[str, Pair]  # for each envelope
    envelope: str  # the one that is reported
    warnings: list[str]

    @property
    def fit(self) -> OscillationPosterior:
        return self.pairs[self.envelope].fit

    @property
    def window(self) -> Series:
        return self.fit.background.window

    @property
    def gaussian_log_odds(self) -> float:
        return _gaussian_log_odds(self.pairs)

    def to_dict(self) -> dict[str, Any]:
        """The times are those under `envelope`, and then those under each of the two."""
        odds, pair = self.gaussian_log_odds, self.pairs[self.envelope]
        preferred = GAUSSIAN if odds > 0 else EXPONENTIAL
        return {
            "status": self.status,
            "log_bayes_factor": self.log_bayes_factor,
            "steady_log_bayes_factor": self.steady_log_bayes_factor,
            **self.times().to_dict(),
            "envelope": self.envelope,
            "preferred_envelope": preferred if abs(odds) > THRESHOLD else "neither",
            "gaussian_log_odds": odds,
            "cycles": self.window.duration / self.fit.best.period,
            "cycles_above_noise": _cycles_above_noise(self.fit),
            "period_drift": float(self.fit.best.drift),
            "without_drift": _times(pair.constant).to_dict() if pair.drifts else None,
            **{envelope: self.times(envelope).to_dict() for envelope in self.pairs},
        }

    def times(self, envelope: str | None = None) -> Times:
        return self.pairs[envelope or self.envelope].times()


def _times(fit: OscillationPosterior) -> Times:
    period = Interval(*fit.quantiles(fit.samples.period, _SIGMA))
    rate = Interval(*fit.quantiles(fit.samples.rate, _SIGMA))
    slowest, fastest = fit.quantiles(fit.samples.rate, (_DOUBT_OF_DAMPING, _LIMIT_CREDIBILITY))
    slightest = _SLIGHTEST_CHANGE / fit.background.window.duration
    if slowest > 0 and rate.median > slightest:
        return Times(period, damping_time=Interval(*(1 / each for each in reversed(rate))))
    if rate.median + _GROWTH_SIGMAS * (rate.p84 - rate.median) < -slightest:
        return Times(period, growth_time=Interval(*(-1 / each for each in rate)))
    # A wave that only seems to grow gets the limit of one that is steady.
    return Times(period, least_damping_time=1 / max(fastest - min(rate.median, 0), slightest))


def _cycles_above_noise(fit: OscillationPosterior) -> int:
    """The observed cycles, less those at the faint end that together are lost in the noise."""
    background, window = fit.background, fit.background.window
    cycle = (window.times - window.start) // fit.best.period
    cycles = np.unique(cycle)
    is_left = cycle[:, None] >= cycles if fit.best.rate > 0 else cycle[:, None] <= cycles
    shares = fit.signal**2 @ is_left / (fit.signal @ fit.signal)
    wave, rest = (
        background.whitened(fit.noise, x) for x in (fit.signal, background.values - fit.signal)
    )
    squared_ratio = background.freedom * (wave @ wave) / (rest @ rest)
    count = np.sum(shares * squared_ratio > _VISIBLE_SIGMAS**2)
    return int(min(count, round(window.duration / fit.best.period)))


class Findings(NamedTuple):
    components: list[Component]  # those that are at least tentative, by rising period
    strongest: OscillationPosterior | None  # even if it is nothing
    other_period: float | None = None  # of a detection beyond the number that was asked for


def oscillations(series: Series, components: int, envelope: str | None) -> Findings:
    scanned = scan(series)
    first = strongest(series, scanned)
    if first is None or (_status(series, first) == NONE and components == 1):
        return Findings([], first)
    first = fundamental(first)
    fits, other_period = [first], None
    if second := _second(series, scanned, first):
        # Each was noise to the other until now.
        refitted = in_best_window(series.beside(second.best), first)
        both = [refitted, in_best_window(series.beside(refitted.best), second)]
        if components == 2:
            first, fits = refitted, both
        elif all(_status(series, fit) == DETECTED for fit in both):
            other_period = float(both[1].best.period)
    found = [_described(series, fit, envelope) for fit in fits if _status(series, fit) != NONE]
    return Findings(sorted(found, key=lambda each: each.fit.best.period), first, other_period)


def _second(
    series: Series, scanned: Scan, first: OscillationPosterior
) -> OscillationPosterior | None:
    """The strongest beside the first. Only the windows that hold the first are scanned again."""
    rest, window = series.beside(first.best), first.background.window
    reach = min(window.duration, _LIFETIMES / max(first.best.rate, 1 / window.duration))
    spans = [
        (start, length) for start, length in scanned if -length / 2 < start - window.start < reach
    ]
    # A second wave of the same period is a flaw in the shape of the first.
    others = {
        span: [x for x in found if abs(np.log(x.wave.period / first.best.period)) > SAME_PERIOD]
        for span, found in (scanned | scan(rest, spans)).items()
    }
    second = strongest(rest, others, least=_LEAST_OF_SECOND)
    if second is None or is_same_period(first, second) or _status(series, second) == NONE:
        return None
    return second


def trials_corrected_log_bayes_factor(
    series: Series, fit: OscillationPosterior
) -> tuple[float, float]:
    """ln B for any noise, and for steady noise."""
    trials = log_trials(series, fit.best)
    return fit.log_bayes_factor - trials, fit.steady_log_bayes_factor - trials


def _status(series: Series, fit: OscillationPosterior) -> str:
    overall, if_steady = trials_corrected_log_bayes_factor(series, fit)
    if overall > THRESHOLD:
        return DETECTED
    return TENTATIVE if if_steady > THRESHOLD else NONE


def _gaussian_log_odds(pairs: dict[str, Pair]) -> float:
    return pairs[GAUSSIAN].fit.log_evidence - pairs[EXPONENTIAL].fit.log_evidence


def _described(series: Series, plain: OscillationPosterior, envelope: str | None) -> Component:
    status, background = _status(series, plain), plain.background
    if status == TENTATIVE:  # its times, like its existence, rest on the noise being steady
        background = Background(background.window, [STEADY])
    # The loop models assume a plain least-squares fit. Where the envelope is not quite the one that
    # is fitted, a free trend and fading noise would take up the first periods, and shorten tau. So
    # both are chosen beside a wave of any smooth envelope.
    any_envelope = plain.best.neighbourhood(background.window.times, _ENVELOPE_DEGREE)
    background = background.simplest_beside(any_envelope)
    by_degree = background.nested_log_evidences(any_envelope)[2::2]
    prices = PAIR_PENALTY * np.arange(len(by_degree))[:, None]
    noises = softmax(np.logaddexp.reduce(by_degree - prices))

    def pair(guess: Wave) -> Pair:
        constant = posterior(background, guess, noises=noises)
        return Pair(constant, posterior(background, constant.best, drifts=True, noises=noises))

    pairs = {EXPONENTIAL: pair(plain.best)}
    fit = pairs[EXPONENTIAL].fit
    # A Gaussian of this rate falls to 1/e when the exponential does, or shows a slight fall.
    rate = max(fit.best.rate, 0.5 / series.duration)
    pairs[GAUSSIAN] = pair(fit.best._replace(envelope=GAUSSIAN, rate=rate))
    growth = _times(fit).growth_time
    is_gaussian = _gaussian_log_odds(pairs) > THRESHOLD and not growth
    envelope = envelope or (GAUSSIAN if is_gaussian else EXPONENTIAL)
    if growth:
        warnings = [
            f"The oscillation grows, by a factor of e in {growth.median:.3g} s. It has no damping "
            "time, so only its period is passed on."
        ]
    else:
        warnings = _window_warnings(fit) + _onset_warnings(series, fit)
    if fit.best.period < _UNDERSAMPLED * background.window.cadence:
        warnings.append(
            f"The period is under {_UNDERSAMPLED} cadences, so it may be an alias of a shorter one."
        )
    if _cycles_above_noise(pairs[envelope].fit) < _FEW_CYCLES:
        warnings.append(
            f"Fewer than {_FEW_CYCLES} cycles stand above the noise, so look at the figure: a few "
            "peaks in a row would give the same."
        )
    if pairs[envelope].drifts:
        constant, drifting = pairs[envelope]
        warnings.append(
            f"The period drifts by {100 * drifting.best.drift:+.2g} % a cycle. The one given is "
            "that at the onset. The loop models assume a constant period; a kink is passed on "
            f"with the fit of one, {constant.best.period:.4g} s."
        )
    factors = trials_corrected_log_bayes_factor(series, plain)
    return Component(status, *factors, pairs, envelope, warnings)


def _onset_warnings(series: Series, fit: OscillationPosterior) -> list[str]:
    """An oscillation that builds up has no one onset, and so no one damping time."""
    wave, window = fit.best, fit.background.window
    start = window.start - _CYCLES_BEFORE * wave.period
    before = window_for(series, wave, start, window.start - window.cadence)
    earlier = fitted(before, wave._replace(rate=0.0, drift=0.0), like=fit)
    if earlier is None or earlier.steady_log_bayes_factor < 0 or not is_same_period(earlier, fit):
        return []
    return [
        "The damping time depends on the window: the period also shows before the onset that was "
        "found, and an earlier start gives a longer time."
    ]


def _window_warnings(fit: OscillationPosterior) -> list[str]:
    """An exponential has the same damping time in any part of its window."""
    wave, window = fit.best, fit.background.window
    skipped = max(wave.period, 1 / max(2 * wave.rate, 3 / window.duration))
    later = fitted(window.between(window.start + skipped, window.end), wave, like=fit)
    if later is None or later.log_bayes_factor < THRESHOLD:
        return []
    whole, part = (Interval(*each.quantiles(each.samples.rate, _SIGMA)) for each in (fit, later))
    tolerated = max(_WINDOW_SIGMAS * part.sigma, _WINDOW_SHARE * abs(whole.median))
    if abs(part.median - whole.median) < tolerated:
        return []
    outcome = f"is {1 / part.median:.3g} s" if part.p16 > 0 else "has no upper limit"
    change = f"without the first {skipped:.3g} s it {outcome}"
    return [f"The exponential damping time depends on the window: {change}."]

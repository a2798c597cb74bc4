"""What is reported of each oscillation of a series: its times, its status and the doubts."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from flareseis.timeseries.background import STEADY, Background
from flareseis.timeseries.posterior import OscillationPosterior, either, posterior
from flareseis.timeseries.search import (
    THRESHOLD,
    fitted,
    in_best_window,
    is_same_period,
    log_trials,
    strongest,
    window_for,
)
from flareseis.timeseries.series import EXPONENTIAL, GAUSSIAN, Series

DETECTED, TENTATIVE, NONE = STATUSES = ("detected", "tentative", "none")

_SIGMA = (0.1587, 0.5, 0.8413)
_DOUBT_OF_DAMPING = 0.01  # with more probability than this of no damping, tau is only a limit
_LIMIT_CREDIBILITY = 0.95
_DRIFT_EVIDENCE = 1.0  # ln B above which the period is said to drift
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
    """In seconds, under one envelope. There is either a damping time or a lower limit on it."""

    period: Interval
    damping_time: Interval | None
    least_damping_time: float | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "period_s": self.period._asdict(),
            "damping_time_s": self.damping_time and self.damping_time._asdict(),
            "damping_time_s_min": self.least_damping_time,
        }


@dataclass(frozen=True)
class Component:
    """One oscillation of a series."""

    status: str
    log_bayes_factor: float  # with the trials paid for
    steady_log_bayes_factor: float
    fits: dict[str, OscillationPosterior]  # for each envelope
    envelope: str  # the one that is reported
    warnings: list[str]

    @property
    def fit(self) -> OscillationPosterior:
        return self.fits[self.envelope]

    @property
    def window(self) -> Series:
        return self.fit.background.window

    @property
    def gaussian_log_odds(self) -> float:
        return _gaussian_log_odds(self.fits)

    def to_dict(self) -> dict[str, Any]:
        """The times are those under `envelope`, and then those under each of the two."""
        odds = self.gaussian_log_odds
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
            "period_drift": float(self.fit.best.drift),
            **{envelope: self.times(envelope).to_dict() for envelope in self.fits},
        }

    def times(self, envelope: str | None = None) -> Times:
        fit = self.fits[envelope or self.envelope]
        period = Interval(*fit.quantiles(fit.samples.period, _SIGMA))
        levels = (_DOUBT_OF_DAMPING, 0.5, _LIMIT_CREDIBILITY)
        slowest, median, fastest = fit.quantiles(fit.samples.rate, levels)
        if slowest <= 0:  # a wave that seems to grow gets the limit of one that is steady
            return Times(period, None, 1 / (fastest - min(median, 0)))
        rates = fit.quantiles(fit.samples.rate, _SIGMA)
        return Times(period, Interval(*(1 / rate for rate in reversed(rates))), None)


def oscillations(
    series: Series, components: int, envelope: str | None
) -> tuple[list[Component], OscillationPosterior | None]:
    """Those that are at least tentative, by rising period, and the strongest candidate."""
    first = strongest(series)
    if first is None or (_status(series, first) == NONE and components == 1):
        return [], first
    fits = [first]
    second = strongest(_without(series, first)) if components == 2 else None
    # A second wave of the same period is a flaw in the shape of the first.
    if second and not is_same_period(first, second) and _status(series, second) != NONE:
        # Each was noise to the other until now.
        first = in_best_window(_without(series, second), first)
        fits = [first, in_best_window(_without(series, first), second)]
    found = [_described(series, fit, envelope) for fit in fits if _status(series, fit) != NONE]
    return sorted(found, key=lambda each: each.fit.best.period), first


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


def _without(series: Series, fit: OscillationPosterior) -> Series:
    return series.given(fit.best.neighbourhood(series.times))


def _gaussian_log_odds(fits: dict[str, OscillationPosterior]) -> float:
    return fits[GAUSSIAN].log_evidence - fits[EXPONENTIAL].log_evidence


def _described(series: Series, plain: OscillationPosterior, envelope: str | None) -> Component:
    status, background = _status(series, plain), plain.background
    if status == TENTATIVE:  # its times, like its existence, rest on the noise being steady
        background = Background(background.window, [STEADY])
    # A trend that is too free takes up the first period. If the envelope is not quite the one that
    # is fitted, tau would then differ from that of the plain fit which the loop models assume.
    background = background.simplest_beside(plain.best.neighbourhood(background.window.times, 2))
    constant, drifting = (posterior(background, plain.best, drifts=x) for x in (False, True))
    fit = either(constant, drifting)
    drifts = drifting.log_evidence - constant.log_evidence > _DRIFT_EVIDENCE
    # A Gaussian of this rate falls to 1/e when the exponential does, or shows a slight fall.
    guess = fit.best._replace(envelope=GAUSSIAN, rate=max(fit.best.rate, 0.5 / series.duration))
    gaussian = either(*(posterior(background, guess, drifts=x) for x in (False, True)))
    fits = {EXPONENTIAL: fit, GAUSSIAN: gaussian}
    envelope = envelope or (GAUSSIAN if _gaussian_log_odds(fits) > THRESHOLD else EXPONENTIAL)
    warnings = _window_warnings(fit) + _onset_warnings(series, fit)
    if drifts:
        warnings.append(
            f"The period drifts by {100 * fit.best.drift:+.2g} % a cycle. The period given is "
            "that at the onset, and the loop models assume that it is constant."
        )
    return Component(
        status, *trials_corrected_log_bayes_factor(series, plain), fits, envelope, warnings
    )


def _onset_warnings(series: Series, fit: OscillationPosterior) -> list[str]:
    """An oscillation that builds up has no one onset, and so no one damping time."""
    wave, window = fit.best, fit.background.window
    start = window.start - _CYCLES_BEFORE * wave.period
    before = window_for(series, wave, start, window.start - window.cadence)
    earlier = fitted(before, wave._replace(rate=0.0, drift=0.0))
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
    later = fitted(window.between(window.start + skipped, window.end), wave)
    if later is None or later.log_bayes_factor < THRESHOLD:
        return []
    whole, part = (Interval(*each.quantiles(each.samples.rate, _SIGMA)) for each in (fit, later))
    tolerated = max(_WINDOW_SIGMAS * part.sigma, _WINDOW_SHARE * abs(whole.median))
    if abs(part.median - whole.median) < tolerated:
        return []
    outcome = f"is {1 / part.median:.3g} s" if part.p16 > 0 else "has no upper limit"
    change = f"without the first {skipped:.3g} s it {outcome}"
    return [f"The exponential damping time depends on the window: {change}."]

"""Where does the kink that an observer fits depart from the ideal quasi-mode?

Run with `python -m benchmarks.kink_signal`. For each profile, contrast and length it thickens the
edge, and finds the onset: the first loop whose fitted damping time or period is off by
SIGNAL_TOLERANCE. The threshold is the greatest damping time at any onset, fitted or the
quasi-mode's, in settling times and rounded up to a tenth. The run fails if flareseis has another
threshold, or leaves a departed loop unmarked.
"""

import sys
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from benchmarks.kink_pulse import Loop, observed_frequencies
from flareseis import kink_frequency
from flareseis.modes.strong_damping import (
    SIGNAL_TOLERANCE,
    STRONG_DAMPING_BELOW,
    damping_in_settling_times,
    is_strongly_damped,
)
from flareseis.profiles import SMOOTH_PROFILES, Profile, named_family

CONTRASTS = (2, 5, 20, 100)
LENGTHS = (5, 10, 100)  # in outer radii
# Both from thin to thick.
WIDTHS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.2, 1.5, 1.9)
EXPONENTS = (30, 15, 10, 8, 6, 5, 4, 3, 2.5, 2, 1.5, 1)
_LEAST_RISE = 1e-3  # the fine cells start at this f, since a power profile has no uniform core
_ONSET_TOLERANCE = 3e-3  # relative, in the steepness


class Comparison(NamedTuple):
    """A loop's quasi-mode, NaN if it has none, and the median of the fits to its pulses."""

    profile: Profile
    contrast: float
    length: float
    quasi_mode: complex
    fitted: complex

    @property
    def departure(self) -> float:
        """The relative error of the fitted damping time or period, whichever is greater."""
        mode, fit = self.quasi_mode, self.fitted
        return max(abs(mode.imag / fit.imag - 1), abs(mode.real / fit.real - 1))

    @property
    def is_marked(self) -> bool:
        return bool(is_strongly_damped(self.profile, self.contrast, self.quasi_mode))

    @property
    def signal_is_marked(self) -> bool:
        """Whether a loop of this contrast that reproduces the fitted signal is marked."""
        return bool(is_strongly_damped(self.profile, self.contrast, self.fitted))


def pulsed_loop(profile: Profile, contrast: float, length: float) -> Loop:
    """The loop that is `length` outer radii long."""
    inner, outer = float(profile.radius_at(np.array(_LEAST_RISE))), float(profile.outer_edge)
    return Loop(lambda r: profile.density(r, contrast), inner, outer, np.pi / (length * outer))


def compare(profile: Profile, contrast: float, length: float, refinement: int = 1) -> Comparison:
    loop = pulsed_loop(profile, contrast, length)
    fits = observed_frequencies(loop, refinement)
    quasi_mode = kink_frequency(profile, contrast, loop.k, on_failure="nan")
    fitted = complex(np.median(fits.real), np.median(fits.imag))
    return Comparison(profile, contrast, length, complex(quasi_mode), fitted)


def thickening(family: Profile, contrast: float, length: float) -> list[Comparison]:
    steepnesses = WIDTHS if family.thickens_with_steepness else EXPONENTS
    return [compare(family.with_steepness(each), contrast, length) for each in steepnesses]


def onset(series: list[Comparison]) -> Comparison | None:
    """The loop at which a thickening series first departs; None if it never does."""
    family, contrast, length = series[0][:3]

    def member(steepness: float) -> Comparison:
        return compare(family.with_steepness(steepness), contrast, length)

    def excess(steepness: float) -> float:
        return member(steepness).departure - SIGNAL_TOLERANCE

    for thinner, thicker in pairwise(series):
        if thicker.departure > SIGNAL_TOLERANCE:
            ends = float(thinner.profile.steepness), float(thicker.profile.steepness)
            return member(brentq(excess, *ends, rtol=_ONSET_TOLERANCE))
    return None


def derived_threshold(onsets: list[Comparison]) -> float:
    greatest = max(
        damping_in_settling_times(loop.contrast, [loop.quasi_mode, loop.fitted]).max()
        for loop in onsets
    )
    return float(np.ceil(10 * greatest) / 10)


def _print_onsets(name: str, onsets: list[Comparison]) -> None:
    contrasts = [loop.contrast for loop in onsets]
    modes = np.array([loop.quasi_mode for loop in onsets])
    columns = (
        [loop.profile.steepness for loop in onsets],
        modes.real / (-2 * np.pi * modes.imag),
        damping_in_settling_times(contrasts, modes),
        damping_in_settling_times(contrasts, [loop.fitted for loop in onsets]),
    )
    spans = (f"{np.min(column):.2f}-{np.max(column):.2f}" for column in columns)
    print(f"{name:18}{len(onsets):7}", *(f"{span:>16}" for span in spans), flush=True)


def _print_outcome(loops: list[Comparison]) -> None:
    solved = [loop for loop in loops if not np.isnan(loop.quasi_mode)]
    departed = [loop for loop in solved if loop.departure > SIGNAL_TOLERANCE]
    marked = sum(loop.is_marked for loop in solved)
    caught = sum(loop.is_marked for loop in departed)
    worst = max(loop.departure for loop in solved if not loop.is_marked)
    print(f"{len(loops)} loops, of which {len(loops) - len(solved)} have no quasi-mode")
    print(f"{len(departed)} depart, of which {caught} are marked")
    print(f"{len(solved) - len(departed)} do not, of which {marked - caught} are marked")
    print(f"Greatest departure of an unmarked loop: {worst:.1%}")
    disguised = [loop for loop in departed if not loop.signal_is_marked]
    print(f"{len(disguised)} depart, yet their fitted signal looks weakly damped:")
    for name in SMOOTH_PROFILES:
        if found := [float(one.profile.steepness) for one in disguised if one.profile.name == name]:
            print(f"  {name}: {len(found)}, with steepness {min(found):g} to {max(found):g}")


def main() -> int:
    headings = ("steepness", "tau/P", "tau/settling", "fitted/settling")
    print(f"{'profile':18}{'onsets':>7}", *(f"{heading:>16}" for heading in headings))
    loops, onsets = [], []
    for name in SMOOTH_PROFILES:
        scans = [thickening(named_family(name), *case) for case in product(CONTRASTS, LENGTHS)]
        found = [start for series in scans if (start := onset(series))]
        _print_onsets(name, found)
        onsets += found
        loops += [loop for series in scans for loop in series]
    _print_outcome(loops)
    threshold = derived_threshold(onsets)
    print(f"Threshold: {threshold:g} from this scan, {STRONG_DAMPING_BELOW:g} in flareseis")
    missed = any(loop.departure > SIGNAL_TOLERANCE and not loop.is_marked for loop in loops)
    return int(missed or threshold != STRONG_DAMPING_BELOW)


if __name__ == "__main__":
    sys.exit(main())

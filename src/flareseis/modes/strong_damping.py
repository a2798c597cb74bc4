"""Where the ideal kink quasi-mode is no longer the signal that an observer fits.

A pushed loop settles into the quasi-mode's exponential decay only after about

    settling time = period (contrast + 1) / (contrast - 1)

which is the time that the Alfven frequencies of its edge take to drift out of phase. A signal that
has faded by then shows another damping time. docs/strong-damping.md has the measurements.
"""

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Mask, Real
from flareseis.profiles import Profile

#: A signal departs from the quasi-mode if its fitted damping time or period differs by more than
#: this fraction. It is a choice: about the error of a well-measured damping time.
SIGNAL_TOLERANCE = 0.25
#: The damping time, in settling times, below which a kink is strongly damped. It is the greatest
#: that `python -m benchmarks.kink_signal` finds where the departure starts, rounded up to a tenth.
#: The fitted signal's counts as well as the quasi-mode's, since an inversion returns a loop whose
#: quasi-mode has the fitted damping time.
STRONG_DAMPING_BELOW = 1.9


def damping_in_settling_times(contrast: ArrayLike, omega: ArrayLike) -> Real:
    """(damping time / period) (contrast - 1) / (contrast + 1); infinite if undamped."""
    contrast, omega = np.asarray(contrast), np.asarray(omega)
    with np.errstate(divide="ignore", invalid="ignore"):
        damping_in_periods = omega.real / (2 * np.pi * np.abs(omega.imag))
    return damping_in_periods * (contrast - 1) / (contrast + 1)


def is_strongly_damped(profile: Profile, contrast: ArrayLike, omega: ArrayLike) -> Mask:
    """Whether an observer may fit something other than this kink quasi-mode.

    The unit of omega does not matter. False for NaN and for a step. Measured for cold loops of
    the five smooth built-in profiles, with contrasts of 2-100 and lengths of 5-100 outer radii.
    """
    fades_early = damping_in_settling_times(contrast, omega) < STRONG_DAMPING_BELOW
    return fades_early & profile.has_resonance

"""The contrasts at which the sausage mode leaks, and so can have a finite damping time."""

import numpy as np

from flareseis.arrays import Real
from flareseis.inference.priors import Prior
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.profiles import make_profile

_NODES_PER_E_FOLD = 60
_MARGIN = 1e-4  # over ten times the error of interpolation, so that no leaky loop is left out


class LeakyContrasts:
    """Below the cutoff, kR sqrt(contrast - 1) is less than a function of the steepness alone."""

    def __init__(self, profile: str, steepness: Prior | None) -> None:
        low, high = np.log(steepness[:2]) if steepness else (0, 0)
        self._nodes = np.linspace(low, high, 2 + int(_NODES_PER_E_FOLD * (high - low)))
        # As in `cutoff_wavenumber`, but a failure must cost only its own part of the prior.
        loops = make_profile(profile, np.exp(self._nodes))
        self._limits = ideal_sausage(loops, 1e30, 0 * self._nodes, strict=False).real

    def greatest(self, steepness: Real, kR: Real) -> Real:
        """Just above the cutoff; NaN where that is unknown."""
        limit = np.interp(np.nan_to_num(np.log(steepness)), self._nodes, self._limits)
        with np.errstate(divide="ignore"):
            return 1 + (limit * (1 + _MARGIN) / kR) ** 2

"""Models of a kink mode in a loop whose length or radius was not measured."""

from dataclasses import dataclass

import numpy as np

from flareseis.arrays import Complex, Index, Real
from flareseis.inversion.candidates import (
    KINK_KR_RANGE,
    KINK_PERIOD,
    SAUSAGE_PERIOD,
    Columns,
    Model,
)
from flareseis.modes.roots import secant
from flareseis.modes.step import J0_ZERO
from flareseis.profiles import make_profile

THIN_TUBE_KR = KINK_KR_RANGE[0]
_LARGEST_TRIAL_KR = 1.5


@dataclass(frozen=True)
class ThinTubeModel(Model):
    """kR is so small that it drops out, and the times fix L/v_Ai in place of R/v_Ai."""

    length_km: float | None = None

    def kR(self, steepness: Real, contrast: Real) -> Real:
        return np.full_like(contrast, THIN_TUBE_KR)

    def columns(self, steepness: Real, contrast: Real, rates: Columns | None = None) -> Columns:
        columns = super().columns(steepness, contrast, rates)
        crossing_time = columns.pop("transverse_alfven_time_s") * np.pi / THIN_TUBE_KR
        columns["longitudinal_alfven_time_s"] = crossing_time
        if self.length_km is not None:
            columns["alfven_speed_km_s"] = self.length_km / crossing_time
        return columns


@dataclass(frozen=True, kw_only=True)
class FreeAspectModel(Model):
    """Each loop takes the kR that gives the measured ratio of kink to sausage period."""

    period_ratio: float
    length_km: float | None
    radius_km: float | None

    @property
    def uses_kink(self) -> bool:
        return True

    def kR(self, steepness: Real, contrast: Real) -> Real:
        def mismatch(trial: Complex, which: Index) -> Complex:
            kR = np.where(trial.real < _LARGEST_TRIAL_KR, trial.real, np.nan)
            periods = SAUSAGE_PERIOD, KINK_PERIOD
            rates = self.rates_at(periods, steepness[which], contrast[which], kR)
            return (self.period_ratio * rates[KINK_PERIOD] / rates[SAUSAGE_PERIOD] - 1).astype(
                complex
            )

        # A thin, leaky loop with a sharp edge. The mismatch is about proportional to kR.
        guess = np.minimum(J0_ZERO * np.sqrt((1 + 1 / contrast) / 2) / self.period_ratio, 0.8) + 0j
        return secant(mismatch, guess, slope=1 / guess, tolerance=1e-8).value.real

    def columns(self, steepness: Real, contrast: Real, rates: Columns | None = None) -> Columns:
        kR = self.kR(steepness, contrast)
        rates = self.rates_at((SAUSAGE_PERIOD, KINK_PERIOD), steepness, contrast, kR)
        columns = super().columns(steepness, contrast, rates)
        edge = make_profile(self.profile, steepness).outer_edge
        columns["length_over_radius"] = np.pi / (kR * edge)
        if self.length_km is not None:
            unit_km = self.length_km * kR / np.pi
        elif self.radius_km is not None:
            unit_km = self.radius_km / edge
        else:
            return columns
        return columns | {"alfven_speed_km_s": unit_km / columns["transverse_alfven_time_s"]}

"""Which assumed temperature each measured kink period points to."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from flareseis.pipeline.columns import ASSUMED_TEMPERATURE


class Preference(NamedTuple):
    """The temperature whose predicted period is nearest to the measured one, and that period."""

    temperature_MK: float
    period_s: float
    matches: bool


def preference(loops: pd.DataFrame, column: str, measured: float) -> Preference:
    """For one profile's solutions. Between two temperatures the period is taken as linear."""
    temperature, miss = loops[ASSUMED_TEMPERATURE].to_numpy(), loops[column].to_numpy() - measured
    crossings = np.flatnonzero(miss[:-1] * miss[1:] < 0)
    if crossings.size and loops[ASSUMED_TEMPERATURE].is_unique:
        i = crossings[0]
        share = miss[i] / (miss[i] - miss[i + 1])
        return Preference(
            temperature[i] + share * (temperature[i + 1] - temperature[i]), measured, True
        )
    best = np.nanargmin(np.abs(miss))
    return Preference(temperature[best], measured + miss[best], bool(miss[best] == 0))


def preferences(table: pd.DataFrame, kink: float, kink2: float) -> dict[str, list[Preference]]:
    """By profile: what the fundamental's period prefers, and what the second harmonic's does."""
    measured = {"kink_period_s": kink, "kink2_period_s": kink2}
    return {
        name: [preference(loops, *period) for period in measured.items()]
        for name, loops in table.groupby("profile", sort=False)
        if loops[list(measured)].notna().any().all()
    }

"""The report's section "Beyond the paper": measurement errors, and gas pressure."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from audit.verdicts import SUBSTANTIAL, percent, spread
from common.columns import ASSUMED_TEMPERATURE
from common.pages import embedded, render
from flareseis.pipeline.formulas import plain_symbol
from flareseis.pipeline.task import Task, run
from flareseis.profiles import SMOOTH_PROFILES

_SHARED = {"contrast": "the contrast", "alfven_speed_km_s": "v_Ai"}


def main(task: Task) -> None:
    result = task.read_json("inference")
    exact = task.read("solutions")
    # The posterior is that of the built-in profiles, so formulas are left out of the comparison.
    if (is_built_in := exact.profile.isin(SMOOTH_PROFILES)).any():
        exact = exact[is_built_in]
    averaged = result["averaged"]
    comparison = []
    for key, label in _SHARED.items():
        errors = spread([averaged[key]["p16"], averaged[key]["p84"]])
        profiles = spread(exact[key].dropna())
        comparison.append(
            {
                "label": label,
                "profiles": percent(profiles),
                "errors": percent(errors),
                "narrow": errors < SUBSTANTIAL,
            }
        )
    temperatures = task.read("temperatures")
    measured = task["two_mode_event.kink_period_s"], task["beyond.kink2_period_s"]
    preferred = preferences(temperatures, *measured)
    section = render(
        task.path("template"),
        result=result,
        assumed=percent(task["beyond.assumed_relative_error"]),
        comparison=comparison,
        narrow=percent(SUBSTANTIAL),
        temperatures=temperatures.to_dict("records"),
        measured=measured,
        preferred=preferred,
        findings=task.read("findings").to_dict("records"),
        damping_image=embedded(task.path("damping_figure")),
        symbol=plain_symbol,
        temperature_image=embedded(task.path("temperature_figure")),
        image=embedded(task.path("posterior")),
    )
    task.write_text("section", section)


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


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

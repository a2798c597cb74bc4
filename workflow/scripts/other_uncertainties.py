"""Sect. 3.3: how far measurement errors and gas pressure spread the two-mode solution."""

import numpy as np
import pandas as pd

from audit.verdicts import percent, spread
from common.event import measurements
from flareseis.events.event import Event
from flareseis.pipeline.formulas import choice_named
from flareseis.pipeline.task import Task, run
from flareseis.quantities import ALFVEN_SPEED, CONTRAST, TEMPERATURE
from flareseis.seismology.inference.infer import infer
from flareseis.seismology.inversion.invert import invert

_KEYS = (CONTRAST, ALFVEN_SPEED)


def main(task: Task) -> None:
    """For the first profile alone. A cause whose effect was not found has empty cells."""
    name = task["two_mode_event.profiles"][0]
    profile, record = choice_named(name, task["formulas"]), measurements(task)
    error, temperature = task["beyond.assumed_relative_error"], task["beyond.flare_temperature_MK"]
    cold, hot = Event.from_record(record), Event.from_record(record | {TEMPERATURE: temperature})

    posterior = infer(cold, profile, relative_error=error).to_dict()
    intervals = posterior["averaged"] if posterior["status"] == "ok" else {}
    ends = {key: [x["p16"], x["p84"]] for key, x in intervals.items() if key in _KEYS}
    solutions = [result.solutions for result in invert([cold, hot], profile, jobs=1)]
    loops = [loop for found in solutions for loop in found] if all(solutions) else []
    causes = {
        f"assumed errors of {percent(error)} (over the 68 % interval)": ends,
        f"an assumed {temperature:g} MK": {key: [x[key] for x in loops] for key in _KEYS},
    }
    rows = [
        {"profile": name, "steepness": loops[0]["steepness"] if loops else np.nan, "cause": cause}
        | {f"{key}_spread": spread(values.get(key) or [np.nan]) for key in _KEYS}
        for cause, values in causes.items()
    ]
    task.write("spreads", pd.DataFrame(rows), digits=4)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

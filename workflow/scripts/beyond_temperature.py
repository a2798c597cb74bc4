"""The two-mode event with gas pressure, at each of several assumed temperatures."""

import pandas as pd

from common.columns import ASSUMED_TEMPERATURE
from common.event import measurements
from flareseis.events.event import Event
from flareseis.pipeline.formulas import choice_named
from flareseis.pipeline.task import Task, run
from flareseis.seismology.inversion.invert import invert

_LOOP = ["steepness", "contrast", "alfven_speed_km_s", "beta", "kink_period_s", "kink2_period_s"]


def main(task: Task) -> None:
    """The paper's three times are fitted, and both kink periods predicted. 0 MK is the cold loop.

    A temperature at which no loop fits keeps its row, with the reason as its status.
    """
    record = measurements(task) | {"kink2_period_s": task["beyond.kink2_period_s"]}
    temperatures = [0.0, *task.values("beyond.assumed_temperatures_MK")]
    events = [
        Event.from_record(record | ({"temperature_MK": value} if value else {}))
        for value in temperatures
    ]
    rows = []
    for name in task["two_mode_event.profiles"]:
        results = invert(events, choice_named(name, task["formulas"]))
        for temperature, result in zip(temperatures, results, strict=True):
            case = {"profile": name, ASSUMED_TEMPERATURE: temperature}
            for loop in result.solutions:
                status = "; ".join(["solved", *loop["warnings"]])
                rows.append({"beta": 0.0, **loop, **case, "status": status})
            if not result.solutions:
                rows.append({**case, "status": " ".join(result.notes)})
    table = pd.DataFrame(rows).reindex(columns=["profile", ASSUMED_TEMPERATURE, *_LOOP, "status"])
    task.write("temperatures", table, digits=5)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

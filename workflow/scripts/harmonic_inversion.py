"""Sect. 4: can the sausage mode's second harmonic take the kink's place in the inversion?

No such period was measured. So each two-mode solution predicts one, and is then sought from it.
"""

import numpy as np
import pandas as pd

from common.event import measurements
from flareseis.events.event import Event
from flareseis.modes.ideal.solver import ideal_sausage
from flareseis.pipeline.formulas import choice_named, family_named
from flareseis.pipeline.task import Task, run
from flareseis.seismology.inversion.invert import invert

_LOOP = ["steepness", "contrast", "alfven_speed_km_s"]
_PERIOD_ERRORS = (0, -0.01, 0.01)  # exact, and then with a small error of our choice


def main(task: Task) -> None:
    loops = task.read("solutions")
    loops = loops[loops.profile.isin(task["two_mode_event.profiles"])].to_dict("records")
    rows = [_trial(task, loop, error) for loop in loops for error in _PERIOD_ERRORS]
    task.write("recovered", pd.DataFrame(rows or {"profile": []}), digits=5)


def _trial(task: Task, loop: dict, error: float) -> dict:
    """`solutions` is left empty if the solvers refuse, so that 0 means that no loop fits."""
    name, record, truth = loop["profile"], measurements(task), {key: loop[key] for key in _LOOP}
    profile = family_named(name, task["formulas"]).with_steepness(loop["steepness"])
    kR = 2 * np.pi * record["radius_km"] / profile.outer_edge / record["length_km"]
    omega = ideal_sausage(profile, loop["contrast"], kR, strict=False)
    period = float(2 * np.pi / omega.real * loop["transverse_alfven_time_s"]) * (1 + error)
    row = {"profile": name, **truth, "sausage2_period_s": period, "period_error": error}
    if np.isnan(period):
        return row | {"solutions": np.nan}
    event = Event.from_record(record | {"sausage2_period_s": period})
    result = invert(event, choice_named(name, task["formulas"]))
    found = pd.DataFrame(list(result.solutions), columns=_LOOP, dtype=float)
    errors = (found / pd.Series(truth) - 1).abs().max()
    return row | {
        "solutions": len(found) if result.status in ("solved", "no solution") else np.nan,
        "largest_error": errors.max(),
        "alfven_speed_error": errors.alfven_speed_km_s,
    }


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

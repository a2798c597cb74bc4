"""One point of a sweep, by the methods of the paper's own two-step inversion."""

from dataclasses import replace

import pandas as pd

from common import prechecks
from common.two_mode import solutions_of
from flareseis.errors import InputError
from flareseis.pipeline.task import Task, run

_LOOP = ["steepness", "contrast", "alfven_speed_km_s", "kink_period_s"]


def main(task: Task) -> None:
    """A profile without a solution keeps its row, with the reason as its status."""
    event = {f"two_mode_event.{key}": value for key, value in task.data["event"].items()}
    varied = replace(task, settings={**task.settings, **event})
    try:
        prechecks.two_mode_event(varied)
        found, missing = solutions_of(varied), "no solution"
    except InputError as error:
        found, missing = pd.DataFrame(columns=["profile"]), " ".join(str(error).split())
    profiles = pd.DataFrame({"profile": task["two_mode_event.profiles"]})
    table = profiles.merge(found.assign(status="solved"), how="left", on="profile")
    table = table.reindex(columns=["profile", "method", *_LOOP, "status"])
    task.write("solutions", table.assign(status=table.status.fillna(missing)), digits=9)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

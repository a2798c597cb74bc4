"""Fit the synthetic flare, and infer from that fit the loop that made it."""

import json

import numpy as np
import pandas as pd

from common.series_fits import write_fit
from flareseis.errors import InputError
from flareseis.pipeline.task import Task, run
from flareseis.quantities import ALFVEN_SPEED, CONTRAST, STEEPNESS, TRANSVERSE_TIME
from flareseis.seismology.inference.infer import infer
from flareseis.timeseries.fit import Fitter
from flareseis.timeseries.read import Reading


def main(task: Task) -> None:
    """The inference is given the loop's size and the family of its profile, and nothing else."""
    found = Fitter(Reading())("synthetic flare", task.path("series"))
    write_fit(task, found)
    contrast, steepness, kR = task.read("signal")[["contrast", "steepness", "kR"]].iloc[0]
    radius, speed = task["light_curves.radius_km"], task["light_curves.alfven_speed_km_s"]
    true = {
        STEEPNESS: steepness,
        CONTRAST: contrast,
        ALFVEN_SPEED: speed,
        TRANSVERSE_TIME: radius / speed,
    }
    try:
        event = found.event("sausage", radius_km=radius, length_km=np.pi * radius / kR)
    except InputError as error:
        raise InputError(f"{error} in the synthetic flare; lower light_curves.noise") from None
    result = infer(event, "power", model_error=task["light_curves.model_error"]).to_dict()
    task.write_text("inference", json.dumps(result, indent=1) + "\n")
    (model,) = result["models"]
    rows = [
        {"quantity": key, "went_in": value}
        | {level: model[key][level] for level in ("median", "p16", "p84")}
        for key, value in true.items()
        if model.get(key)
    ]
    task.write("loops", pd.DataFrame(rows), digits=4)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

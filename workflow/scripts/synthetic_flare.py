"""A loop's computed signal, observed in a flare, and the loop inferred from it."""

import json

import numpy as np
import pandas as pd

from flareseis.errors import InputError
from flareseis.pipeline.columns import TIME
from flareseis.pipeline.light_curves.own import write_fit
from flareseis.pipeline.task import Task
from flareseis.quantities import ALFVEN_SPEED, CONTRAST, STEEPNESS, TRANSVERSE_TIME
from flareseis.seismology.inference.infer import infer
from flareseis.timeseries.fit import Fitter
from flareseis.timeseries.read import Reading

# The flare, with times in units of the signal's duration and fluxes in those of its peak.
_RISE, _DECAY, _BEFORE_THE_PEAK = 0.12, 0.7, 0.4
_QUIET_FLUX, _MODULATION = 0.1, 0.15
_POINTS = 336
_RED_MEMORY, _RED_SHARE = 0.95, 0.2  # of the noise: from one point to the next, and its new part


def observe(task: Task) -> None:
    """The signal starts at the flare's peak. The flux is taken to follow v(R, t) in proportion."""
    from scipy.signal import lfilter

    signal = task.read("signal")
    alfven_time = task["light_curves.radius_km"] / task["light_curves.alfven_speed_km_s"]
    duration = signal[TIME].max()
    since_peak = np.linspace(-_BEFORE_THE_PEAK, 1, _POINTS, endpoint=False)
    flare = np.where(
        since_peak < 0, np.exp(-((since_peak / _RISE) ** 2)), np.exp(-since_peak / _DECAY)
    )
    velocity = signal.velocity_over_v0 / signal.velocity_over_v0.abs().max()
    pulsation = np.interp(since_peak * duration, signal[TIME], velocity, left=0)
    white, steps = np.random.default_rng(task["light_curves.seed"]).normal(size=(2, _POINTS))
    noise = white + lfilter([_RED_SHARE], [1, -_RED_MEMORY], steps)
    flux = _QUIET_FLUX + flare + _MODULATION * pulsation + task["light_curves.noise"] * noise
    seconds = (since_peak + _BEFORE_THE_PEAK) * duration * alfven_time
    task.write("series", pd.DataFrame({"time_s": seconds, "flux": flux}), digits=5)


def recover(task: Task) -> None:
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

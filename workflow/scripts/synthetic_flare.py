"""A loop's computed signal, as it would be observed in a flare."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from common.columns import TIME
from flareseis.pipeline.task import Task, run

# The flare, with times in units of the signal's duration and fluxes in those of its peak.
_RISE, _DECAY, _BEFORE_THE_PEAK = 0.12, 0.7, 0.4
_QUIET_FLUX, _MODULATION = 0.1, 0.15
_POINTS = 336
_RED_MEMORY, _RED_SHARE = 0.95, 0.2  # of the noise: from one point to the next, and its new part


def main(task: Task) -> None:
    """The signal starts at the flare's peak. The flux is taken to follow v(R, t) in proportion."""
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


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

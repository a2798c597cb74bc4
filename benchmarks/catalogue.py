"""The CPU time of an event in a table, on one thread: cold and hot, and against release 0.2.

Run `python -m benchmarks.catalogue`. Each event has all five profiles, and start-up is subtracted.
Release 0.2 comes from git's history. The last lines time events of the census one by one.
"""

import argparse
import io
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd

from benchmarks.random_loops import draw_trial
from benchmarks.round_trips import inverted
from flareseis import Loop, PowerLaw

RELEASE = "68b550b"
_ROOT = Path(__file__).parent.parent
_HOT_MK, _CENSUS_TRIALS = 8, 200


def two_mode_events(count: int) -> pd.DataFrame:
    """Fat flare loops whose sausage mode leaks, like that of 14 May 2013."""
    steepness, contrast, speed, length, radius = np.random.default_rng(0).random((count, 5)).T
    length, radius = 40 + 30 * length, 2.5 + 1.5 * radius
    loops = Loop(
        PowerLaw(6 * 5**steepness),
        10 + 30 * contrast,
        (400 + 800 * speed) * u.km / u.s,
        length * u.Mm,
        radius * u.Mm,
    )
    table = {"length_Mm": length, "radius_Mm": radius}
    for name, mode in (("sausage", loops.sausage()), ("kink", loops.kink())):
        table[f"{name}_period_s"] = mode.period.value
        table[f"{name}_damping_time_s"] = mode.damping_time.value
    return pd.DataFrame(table)


def period_only_events(count: int) -> pd.DataFrame:
    period, length = np.random.default_rng(1).random((count, 2)).T
    return pd.DataFrame({"kink_period_s": 100 + 400 * period, "length_Mm": 50 + 300 * length})


def seconds_each(source: Path, command: list[str], table: pd.DataFrame, folder: Path) -> float:
    """For the package in `source`. A run on one event measures the start-up."""

    def run(events: pd.DataFrame) -> float:
        events.to_csv(folder / "events.csv", index=False)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(
            [sys.executable, "-m", "flareseis", *command, "events.csv", "-j1", "-o", "out.json"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(source), "OMP_NUM_THREADS": "1"},
            stderr=subprocess.DEVNULL,
            check=True,
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    return (run(table) - run(table[:1])) / (len(table) - 1)


def _release(folder: Path) -> Path | None:
    command = ["git", "-C", str(_ROOT), "archive", RELEASE, "src"]
    archive = subprocess.run(command, capture_output=True, check=False)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder / "src"


def slowest_of_the_census() -> pd.DataFrame:
    outcomes = [inverted([draw_trial(number, "uniform")])[0] for number in range(_CENSUS_TRIALS)]
    seconds = pd.DataFrame(outcomes).groupby("kind").seconds.agg(["median", "max"])
    return seconds.assign(ratio=seconds["max"] / seconds["median"])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.catalogue", description=__doc__)
    parser.add_argument("--events", type=int, default=96, help="in the tables for invert")
    events = parser.parse_args().events
    two_modes = two_mode_events(events)
    cases = {
        "invert, two modes": (["invert"], two_modes),
        "invert, two modes as signals": (["invert", "--damping=signal"], two_modes),
        "invert, a period alone": (["invert"], period_only_events(events)),
        "infer, two modes": (["infer", "--relative-error=0.1"], two_modes[: events // 4]),
        "infer, two modes as signals": (
            ["infer", "--relative-error=0.1", "--damping=signal"],
            two_modes[: events // 8],
        ),
    }
    rows = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release = _release(folder)
        for label, (command, table) in cases.items():
            hot_table = table.assign(temperature_MK=_HOT_MK)
            cold, hot = (
                seconds_each(_ROOT / "src", command, x, folder) for x in (table, hot_table)
            )
            rows[label] = {"cold (s)": cold, f"{_HOT_MK} MK (s)": hot, "hot / cold": hot / cold}
            if release and "--damping=signal" not in command:
                rows[label]["0.2 / cold"] = seconds_each(release, command, table, folder) / cold
    print(pd.DataFrame(rows).T.round(3).to_string(na_rep=""))
    print(slowest_of_the_census().round(2).to_string())


if __name__ == "__main__":
    main()

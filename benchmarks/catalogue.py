"""Time `flareseis invert` and `infer` on whole catalogues, against the first release.

Run `python -m benchmarks.catalogue`. Times are wall times of the command, start-up included, with
all five profiles. The first release comes from git's history; it takes one event at a time, so it
is given only the first events of each table, and its start-up is subtracted.
"""

import argparse
import io
import json
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd

from flareseis import Loop, PowerLaw

FIRST_RELEASE = "bf66180"
_ROOT = Path(__file__).parent.parent
_SAME_SOLUTION = 1e-6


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


def timed(source: Path, command: list[str], table: pd.DataFrame, folder: Path) -> float:
    """Seconds for the command of the package in `source`. Its JSON is left in the folder."""
    table.to_csv(folder / "events.csv", index=False)
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "flareseis", *command, "events.csv", "-o", "out.json"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(source), "OMP_NUM_THREADS": "1"},
        stderr=subprocess.DEVNULL,
        check=True,
    )
    return time.perf_counter() - start


def lost_solutions(old: list[dict], new: list[dict]) -> int:
    """How many of the old solutions are not among the new."""

    def is_same(one: dict, other: dict) -> bool:
        keys = ("steepness", "contrast", "alfven_speed_km_s")
        close = all(abs(one[key] / other[key] - 1) < _SAME_SOLUTION for key in keys)
        return close and one["profile"] == other["profile"]

    return sum(
        not any(is_same(loop, other) for other in now.get("solutions", []))
        for before, now in zip(old, new, strict=False)
        for loop in before.get("solutions", [])
    )


def _first_release(folder: Path) -> Path | None:
    command = ["git", "-C", str(_ROOT), "archive", FIRST_RELEASE, "src"]
    archive = subprocess.run(command, capture_output=True, check=False)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder / "src"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.catalogue", description=__doc__)
    parser.add_argument("--events", type=int, default=300, help="in the two-mode table")
    events = parser.parse_args().events
    cases = [
        ("invert, two modes", ["invert"], two_mode_events(events), 16),
        ("invert, a period alone", ["invert"], period_only_events(1000), 16),
        ("infer, two modes", ["infer", "--relative-error=0.1"], two_mode_events(12), 4),
    ]
    print(f"{'Catalogue':24}Events  Seconds  ms each  First release  Ratio  Solutions lost")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        first_release = _first_release(folder)
        for label, command, table, few in cases:
            seconds = timed(_ROOT / "src", command, table, folder)
            line = f"{label:24}{len(table):6}{seconds:9.1f}{1000 * seconds / len(table):9.1f}"
            if first_release:
                new = json.loads((folder / "out.json").read_bytes())[:few]
                one, some = (timed(first_release, command, table[:n], folder) for n in (1, few))
                lost = lost_solutions(json.loads((folder / "out.json").read_bytes()), new)
                each = (some - one) / (few - 1)
                line += f"{1000 * each:15.0f}{each * len(table) / seconds:7.1f}{lost:16}"
            print(line, flush=True)
    largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"Largest process: {largest / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB")


if __name__ == "__main__":
    main()

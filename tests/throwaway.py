"""A throwaway copy of the project, run as a user would run it."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parent.parent
LAUNCH = [sys.executable, "-m", "flareseis.pipeline.launcher"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]

# Lists of one entry and few points: quick, and a test of how the figures and the audit adapt.
SMALL = """\
formulas:
  mine: {formula: x^p, steepness_range: [1, 100]}
  idle: {formula: x^(2*p), steepness_range: [1, 9]}
profiles: {profile: mine, steepness: [3]}
dispersion:
  steepness: [4]
  length_over_radius: {points: 8}
  layer_widths: [0.3]
  circles: [30]
single_mode_event: {table_steepness: [4, 7], curve_steepness: {points: 4}}
two_mode_event: {profiles: [sine], curve_width: {max: 0.4, points: 4}}
pulse: {refinements: [2], trapped: {snapshot_times: [3]}, leaky: {snapshot_times: [3]}}
kink:
  sweep: {steepness: [1, 30], reynolds: {min: 1e4, max: 1e9, points: 4}}
  saturated: {contrasts: [10], steepness: {min: 1, points: 3}}
  plateau: {map_points: 3, reynolds: {points: 3}}
linear_layer: {widths: [0.4]}
"""

# Prints what each rule declares, and the claims as the audit gets them.
DESCRIBE = """\
include: "Snakefile"
import json
described = {
    name: {"setting": PLANNER.settings_of(name), "script": script}
    | {kind: PLANNER.files(name, kind) for kind in ("input", "output")}
    for name, script in PLANNER.scripts.items()
}
for name, declared in PLANNER.declared.items():
    if declared.precheck:
        described[name]["precheck"] = declared.precheck.__name__
Path("described.json").write_text(json.dumps({"rules": described, "claims": CLAIMS}))
"""
ONLY_TARGETS = {
    *("all", "figures", "profiles", "dispersion", "inversion", "time_dependent", "kink", "series"),
    *("events", "event_results", "beyond", "calibration", "light_curves", "variants"),
}


class Project:
    def __init__(self, path):
        self.path = path

    def __truediv__(self, name):
        return self.path / name

    @property
    def environment(self):
        """As the Makefile sets it."""
        return os.environ | {"PYTHONPATH": str(self / "src")}

    @classmethod
    def fresh(cls, path):
        """What a clone has, without the committed results."""
        for folder in ("src", "workflow", "config"):
            shutil.copytree(ROOT / folder, path / folder)
        for file in ("Snakefile", ".gitignore"):
            shutil.copy(ROOT / file, path)
        return cls(path)

    def copy(self, path):
        return Project(shutil.copytree(self.path, path))

    def run(self, *arguments, command=LAUNCH, succeeds=True):
        """Returns all that was printed."""
        done = subprocess.run(
            [*command, *arguments],
            cwd=self.path,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        assert (done.returncode == 0) == succeeds, done.stdout
        assert "Traceback" not in done.stdout, done.stdout
        return done.stdout

    def jobs(self, *arguments, command=LAUNCH):
        """The rules of the computing jobs of a run, real or dry, once for each job."""
        full_log = ["--full-log"] if command is LAUNCH else ["--cores=1"]
        printed = self.run(*full_log, *arguments, command=command)
        started = re.findall(r"^(?:local)?rule (\w+):", printed, re.MULTILINE)
        return sorted(name for name in started if name not in ONLY_TARGETS)

    def pending(self, *arguments):
        return set(self.jobs("--dry-run", *arguments))

    def edit(self, name, old, new):
        text = (self / name).read_text(encoding="utf-8")
        assert old in text
        (self / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    def table(self, name):
        return pd.read_csv(self / f"results/{name}.csv")

    def verdicts(self):
        tables = [self.table(f"audit/{name}") for name in ("claims", "statements")]
        return pd.concat(tables).set_index("id").verdict.to_dict()

    def outputs(self):
        """The content of every table, figure and page."""
        files = (file for folder in ("results", "figures") for file in (self / folder).rglob("*"))
        return {
            str(file.relative_to(self.path)): file.read_bytes()
            for file in files
            if file.is_file() and not {"logs", "benchmarks"} & set(file.parts)
        }

    def describe(self):
        (self / "describe.smk").write_text(DESCRIBE)
        self.run("--snakefile", "describe.smk", "--list-rules", command=SNAKEMAKE)
        return json.loads((self / "described.json").read_bytes())

    def receipt(self, rule):
        (file,) = (self / ".snakemake/flareseis/jobs").glob(f"{rule}-*/receipt.json")
        return json.loads(file.read_bytes())

    def benchmarked_rules(self):
        """The rules that have run, as each leaves a benchmark."""
        return {file.stem for file in (self / "results/benchmarks").glob("*.tsv")}

    def unused_declarations(self):
        logs = (self / "results/logs").rglob("*.log")
        return [log.name for log in logs if "Declared but not used" in log.read_text("utf-8")]

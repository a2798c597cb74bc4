"""CONTRIBUTING.md's recipes for a quantity and for file formats, followed on a copy of the code."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from throwaway import ROOT

from flareseis import Event, invert
from flareseis.quantities import MEASURABLE

# The user's session with the extended package
SESSION = """
import json
from flareseis import Event, read_events
from flareseis.cli.main import main

loop = ["--length=40Mm", "--radius=4Mm", "--profile=step", "--jobs=1"]
times = ["--sausage2-period=10s", "--sausage2-quality=8"]
assert main(["invert", *times, *loop, "-o", "flags.json"]) == 0
assert main(["invert", "--sausage-period=15s", times[1], *loop, "-o", "no period.json"]) == 0
assert main(["invert", "rows.json", *loop, "-o", "results.jsonl"]) == 0
events = [Event(sausage2_period="10 s", sausage2_quality=8), *read_events("table.csv")]
print(json.dumps([event.to_record() for event in events]))
"""


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The folder in which the session ran, with what it printed."""
    folder = tmp_path_factory.mktemp("recipes")
    package = shutil.copytree(ROOT / "src/flareseis", folder / "flareseis")
    guide = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    recipes = re.findall(r"```python\n# (\S+)\n(\w+) = .\n(.*?) +# \.\.\.", guide, re.DOTALL)
    assert [table for _, table, _ in recipes] == ["_LOOP", "READERS", "WRITERS"]
    for file, table, entry in recipes:
        code = (package / file).read_text("utf-8")
        start = re.search(rf"^{table} = .\n", code, re.MULTILINE).end()
        imports = "import json\nfrom flareseis.io.grid import Row\n" if table == "READERS" else ""
        (package / file).write_text(imports + code[:start] + entry + code[start:], "utf-8")
    (folder / "table.csv").write_text("sausage2_period_s,sausage2_quality\n10,8\n")
    (folder / "rows.json").write_text('[["name", "kink_period_s", "contrast"], ["A", 100, 3]]')
    run = subprocess.run(
        [sys.executable, "-c", SESSION],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    (folder / "printed.json").write_text(run.stdout)
    return folder


def test_a_new_quality_stands_in_for_its_damping_time(extended):
    (from_flags,) = json.loads((extended / "flags.json").read_bytes())
    from_event, from_table = json.loads((extended / "printed.json").read_bytes())
    for record in (from_flags["measurements"], from_event, from_table):
        assert record["sausage2_damping_time_s"] == 80
    assert from_flags["solutions"][0]["sausage2_damping_time_s"] == pytest.approx(80)


def test_a_new_quality_without_its_period_is_noted(extended):
    (result,) = json.loads((extended / "no period.json").read_bytes())
    assert "The sausage2 quality is not used: it needs the period." in result["notes"]


def test_new_formats_are_read_and_written(extended):
    (row,) = map(json.loads, (extended / "results.jsonl").read_text().splitlines())
    assert (row["name"], row["contrast"]) == ("A", 3)
    assert row["kink_period_s"] == pytest.approx(100)


def test_no_measurement_is_ignored_in_silence():
    loop = {"kink_period": "80 s", "length": "50 Mm", "contrast": 3, "temperature": "5 MK"}
    loop["external_temperature"] = "1 MK"

    def outcome(**measurements):
        event = Event(**loop | measurements)
        return invert(event, "step").to_dict() | {"measurements": None}

    plain = outcome()
    ignored = [name for name, x in MEASURABLE.items() if outcome(**{name: x.example}) == plain]
    assert ignored == ["kink_cycles"]  # it describes a fit to the signal, and none is made here

"""Run one job from its order file: `python -m flareseis.pipeline.job ORDER`."""

import json
import sys
from pathlib import Path
from typing import Any

from flareseis.errors import InputError, ModeNotFoundError
from flareseis.pipeline.launcher import locks
from flareseis.pipeline.sources import PACKAGE, digest
from flareseis.pipeline.task import Task, recorded_outputs, task_function, write_json


def run(order: dict[str, Any]) -> None:
    root, receipt = Path(order["root"]), Path(order["receipt"])
    for old in receipt.parent.glob("*.json"):
        if old.name != receipt.name.replace("receipt", "order"):
            old.unlink()
    task = Task(order["settings"], order["data"], root, order["reads"], order["writes"])
    _check_ingredients(order)
    task_function(order["function"])(task)
    _check_ingredients(order)
    outputs = {path: digest(root / path) for path in task.writes}
    # Declared but unused means needless reruns; the tests look for it here.
    unused = sorted({*task.settings, *task.reads} - task.used)
    write_json(receipt, {"outputs": outputs, "unused": unused})


def _check_ingredients(order: dict[str, Any]) -> None:
    """The receipt must not vouch for sources or tables that changed after the run was planned."""
    expected = {PACKAGE / path: value for path, value in order["sources"].items()}
    for path, receipt in order["reads"].items():
        recorded = recorded_outputs(Path(receipt)) or {}
        expected[Path(order["root"], path)] = recorded.get(path, "")
    for file, value in expected.items():
        if digest(file) != value:
            raise InputError(f"{file} was changed during the run; run the workflow again")


if __name__ == "__main__":
    locks.hold(locks.JOB_LOCK)
    try:
        run(json.loads(Path(sys.argv[1]).read_bytes()))
    except (InputError, ModeNotFoundError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted.")

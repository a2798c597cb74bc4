"""The report: an article on the replication. Its words are in workflow/templates/."""

import json
import platform
from importlib import metadata
from typing import Any

import pandas as pd

from audit import verdicts
from common.columns import SOLVER_ACCURACY
from common.gap_plot import gap_plot
from common.pages import embedded, render
from flareseis.errors import InputError
from flareseis.pipeline.formulas import plain_symbol
from flareseis.pipeline.task import Task, run

_SHOWN = ("table1", "two_mode", "curve", "layer_ranges", "sensitivity", "rounding")
_EVIDENCE = ("leaky", "alternative", "single_cosine", "eigenvalues", "axis")
_PACKAGES = ("flareseis", "numpy", "scipy", "pandas", "matplotlib", "snakemake")


def main(task: Task) -> None:
    numbers, statements = (_claims(task, kind) for kind in ("numbers", "statements"))
    damaged = sorted({file for claim in numbers + statements for file in claim["damaged"].split()})
    try:
        task.write_text("page", _page(task, numbers, statements, damaged))
    except Exception as error:
        if not damaged:
            raise
        raise InputError(f"the report cannot use {', '.join(damaged)}; compute it again") from error


def _page(task: Task, numbers: list[dict], statements: list[dict], damaged: list[str]) -> str:
    page, *_included = task.paths("templates")
    return render(
        page,
        numbers=numbers,
        statements=statements,
        claims={claim["id"]: claim for claim in numbers + statements},
        tables={name: task.read(name).to_dict("records") for name in _SHOWN + _EVIDENCE},
        images=[embedded(file) for file in task.paths("figures")],
        captions=task.data["captions"],
        plateau_image=embedded(task.path("plateau_figure")),
        sensitivity_image=embedded(task.path("sensitivity_figure")),
        gaps=gap_plot(numbers),
        config={key: task[key] for key in task.settings},
        measured=task.data["measured"],
        departures={
            key: {name: _setting(departure[name]) for name in ("paper", "here")}
            for key, departure in task.data["departures"].items()
        },
        outdated=task.data["outdated"],
        damaged=damaged,
        extras=[file.read_text(encoding="utf-8") for file in task.paths("sections")],
        symbol=plain_symbol,
        words=verdicts,
        accuracy=SOLVER_ACCURACY,
        versions={
            "Python": platform.python_version(),
            **{name: metadata.version(name) for name in _PACKAGES},
        },
    )


def _claims(task: Task, kind: str) -> list[dict[str, Any]]:
    """The audit's rows, with what stands behind them. As text, the printed digits survive."""
    table = pd.read_csv(task.path(kind), dtype=str, keep_default_na=False)
    entries = {claim["id"]: claim for claim in task.data["claims"][kind]}
    return [
        {
            **row,
            "entry": entries[row["id"]],
            "settings": {k: _setting(v) for k, v in entries[row["id"]]["settings"].items()},
        }
        for row in table.to_dict("records")
    ]


def _setting(value: Any) -> str:
    rounded = json.loads(json.dumps(value), parse_float=lambda text: f"{float(text):.8g}")
    return json.dumps(rounded).replace('"', "")


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

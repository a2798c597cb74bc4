"""How each variant moves the paper's numbers, verdicts and figures from the baseline's."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from common.pages import embedded, render
from flareseis.pipeline.setting_values import shown
from flareseis.pipeline.task import Task, run

_NUMBERS = ["variant", "id", "published", "baseline", "value", "change_percent"]
_NUMBERS += ["uncertainty", "within_uncertainty", "name", "note"]
_STATEMENTS = ["variant", "id", "baseline_verdict", "verdict", "evidence", "flips", "says"]
_LARGEST = 3  # changes that the run's last lines name for a variant


def main(task: Task) -> None:
    variants = [_compared(task, n, variant) for n, variant in enumerate(task.data["variants"])]
    for kind, columns in (("numbers", _NUMBERS), ("statements", _STATEMENTS)):
        tables = [each[kind].assign(variant=each["name"]) for each in variants]
        task.write(f"compared_{kind}", pd.concat(tables).reindex(columns=columns), digits=6)
    task.write_text("summary", "".join(f"{line}\n" for each in variants for line in _lines(each)))
    task.write_text("page", render(task.path("template"), variants=variants, shown=shown))
    task.used.add("style")
    for variant in variants:
        for file in variant["unused"]:
            Path(file).unlink(missing_ok=True)


def _compared(task: Task, number: int, variant: dict[str, Any]) -> dict[str, Any]:
    if variant["failure"]:
        status, reason = variant["failure"][0], " ".join(variant["failure"][1].split())
        return variant | {
            "numbers": pd.DataFrame({"note": [f"{status}: {reason}"]}),
            "statements": pd.DataFrame({"verdict": [status], "evidence": [reason]}),
        }
    images = {
        title: [embedded(task.path(name)) for name in (rule, f"{rule}_{number}")]
        for rule, title in variant["figures"].items()
    }
    return variant | {
        "numbers": _numbers(_read(task, "numbers"), _read(task, f"numbers_{number}")),
        "statements": _statements(_read(task, "statements"), _read(task, f"statements_{number}")),
        "figures": {title: pair for title, pair in images.items() if pair[0] != pair[1]},
    }


def _numbers(baseline: pd.DataFrame, varied: pd.DataFrame) -> pd.DataFrame:
    """Largest change first. The uncertainty is the one that the baseline's audit states."""
    before, after = pd.to_numeric(baseline.computed), pd.to_numeric(varied.computed)
    table = baseline[["id", "name", "published", "uncertainty"]].assign(
        baseline=baseline.computed,
        value=varied.computed,
        change_percent=100 * (after / before - 1),
        within_uncertainty=(after - before).abs() <= pd.to_numeric(baseline.uncertainty),
        note="",
    )
    table.loc[before.isna(), "note"] = "the baseline has no such value"
    table.loc[after.isna(), "note"] = "this variant has no such value"
    return table.sort_values("change_percent", key=abs, ascending=False, kind="stable")


def _statements(baseline: pd.DataFrame, varied: pd.DataFrame) -> pd.DataFrame:
    """Each judged on its own run's results. Those that flip come first."""
    table = varied[["id", "says", "evidence"]].assign(
        baseline_verdict=baseline.verdict_here,
        baseline_evidence=baseline.evidence,
        verdict=varied.verdict_here,
        flips=varied.verdict_here != baseline.verdict_here,
    )
    return table.sort_values("flips", ascending=False, kind="stable")


def _lines(variant: dict[str, Any]) -> Iterator[str]:
    if variant["failure"]:
        yield f"Variant {variant['name']}: {variant['failure'][0]}; the comparison says why."
        return
    numbers, flips = variant["numbers"], variant["statements"].query("flips")
    stayed = f"{numbers.within_uncertainty.sum()} of {len(numbers)} numbers"
    yield f"Variant {variant['name']}: {stayed} stay within their uncertainty."
    moved = numbers[~numbers.within_uncertainty].dropna(subset="change_percent").head(_LARGEST)
    if len(moved):
        changes = (f"{row.id} {row.change_percent:+.3g} %" for row in moved.itertuples())
        yield f"  Largest changes: {', '.join(changes)}"
    for (before, after), rows in flips.groupby(["baseline_verdict", "verdict"]):
        yield f"  From '{before}' to '{after}': {', '.join(rows.id)}"
    if flips.empty:
        yield "  No verdict flips."


def _read(task: Task, name: str) -> pd.DataFrame:
    """As text, so that the printed digits survive."""
    return pd.read_csv(task.path(name), dtype=str, keep_default_na=False)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

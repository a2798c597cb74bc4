"""Judge every claim of a list, and write the audit's tables, its page and its tally."""

from functools import cache

import pandas as pd

from audit.judge import judge_number, judge_statement
from audit.verdicts import (
    NOT_APPLICABLE,
    NUMBER_VERDICTS,
    STATEMENT_VERDICTS,
)
from common.markdown import markdown_table
from flareseis.pipeline.task import Task, run

_PLURALS = {"differs": "differ", "holds": "hold", "holds in part": "hold in part", "fails": "fail"}


def main(task: Task) -> None:
    read, claims = cache(task.read), task.data["claims"]
    numbers = pd.DataFrame([judge_number(claim, read) for claim in claims["numbers"]])
    statements = pd.DataFrame([judge_statement(claim, read) for claim in claims["statements"]])
    task.write("numbers", numbers)
    task.write("statements", statements)
    tally = [
        _tally("printed numbers", numbers, NUMBER_VERDICTS),
        _tally("qualitative claims", statements, STATEMENT_VERDICTS),
    ]
    task.write_text("tally", "".join(f"{line}\n" for line in tally))
    page = [f"# Audit of {task.data['subject']}\n"]
    bounded = numbers.uncertainty.mask(
        numbers.uncertainty_is_bound == "True", "≤ " + numbers.uncertainty
    )
    readable = numbers.assign(uncertainty=bounded).drop(columns="uncertainty_is_bound")
    for line, table in zip(tally, (readable, statements), strict=True):
        shown = table.drop(columns=["table", "rule", "departures"])
        page += [f"## {line}\n", markdown_table(list(shown), shown.to_numpy())]
    task.write_text("page", "\n".join(page))


def _tally(kind: str, table: pd.DataFrame, verdicts: tuple[str, ...]) -> str:
    counts = {verdict: (table.verdict == verdict).sum() for verdict in verdicts}
    parts = [
        f"{number} {verdict if number == 1 else _PLURALS.get(verdict, verdict)}"
        for verdict, number in counts.items()
        if number or verdict != NOT_APPLICABLE
    ]
    return f"{len(table)} {kind}: {', '.join(parts)}"


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

"""Judge every claim of a list, and write the audit's tables, its page and its tally."""

from functools import cache

import pandas as pd

from audit.judge import judge_number, judge_statement
from audit.tables import DamagedError
from audit.verdicts import NOT_APPLICABLE, NUMBER_VERDICTS, STATEMENT_VERDICTS
from common.markdown import markdown_table
from flareseis.pipeline.task import Task, run

_PLURALS = {"differs": "differ", "holds": "hold", "holds in part": "hold in part", "fails": "fail"}
_FOR_PROGRAMS = ["table", "column", "rule", "script", "departures", "damaged", "marginal"]
_FOR_PROGRAMS += ["verdict_here"]


def main(task: Task) -> None:
    @cache
    def read(name: str) -> pd.DataFrame:
        if str(task.path(name)) in task.data["outdated"]:
            raise DamagedError([name], "is not what today's settings and code compute")
        if not task.path(name).read_bytes().endswith(b"\n"):
            raise DamagedError([name], "is cut short")
        return task.read(name)

    claims = task.data["claims"]
    numbers = pd.DataFrame([judge_number(claim, read) for claim in claims["numbers"]])
    statements = pd.DataFrame([judge_statement(claim, read) for claim in claims["statements"]])
    # A check that fails on several tables blames them all, unless another claim singles one out.
    alone = {*numbers.damaged, *statements.damaged}
    blamed = statements.damaged
    statements["damaged"] = [" ".join(sorted(alone & {*each.split()})) or each for each in blamed]
    task.write("numbers", numbers)
    task.write("statements", statements)
    tally = [
        _tally("printed numbers", numbers, NUMBER_VERDICTS),
        _tally("qualitative claims", statements, STATEMENT_VERDICTS),
    ]
    damaged = sorted({*" ".join([*numbers.damaged, *statements.damaged]).split()})
    warnings = [f"No verdict on the claims that cannot use {file}" for file in damaged]
    task.write_text("tally", "".join(f"{line}\n" for line in tally + warnings))

    page = [f"# Audit of {task.data['subject']}\n", *(f"{line}.\n" for line in warnings)]
    is_bound = numbers.pop("uncertainty_is_bound") == "True"
    numbers.loc[is_bound, "uncertainty"] = "≤ " + numbers.uncertainty
    statements = statements.rename(columns={"says": "paraphrase", "stops_holding": "limit"})
    for line, table in zip(tally, (numbers, statements), strict=True):
        shown = table.loc[:, (table != "").any()].drop(columns=_FOR_PROGRAMS, errors="ignore")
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

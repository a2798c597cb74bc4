"""The last lines of a run: departures, the tally, and where to look."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path

from flareseis.pipeline.planner import Planner
from flareseis.pipeline.setting_values import departure_lines

_PLACES = {
    "Variants": "results/variants/comparison.html",
    "Sweep": "results/sweep/solutions.csv",
    "Events": "results/events/inversions.csv",
    "Audit": "results/audit/claims.md",
    "Report": "results/report.html",
}
_TALLY, _VARIANTS = "results/audit/tally.txt", "results/variants/summary.txt"
_NUMBERS, _STATEMENTS = "results/audit/claims.csv", "results/audit/statements.csv"
# The verdicts of a run with the paper's settings. `make docs` copies them there.
_PAPERS_VERDICTS = "workflow/report/verdicts.json"


def summary(planner: Planner) -> Iterator[str]:
    """Only files that are up to date are quoted: a partial run can leave older ones behind."""
    settings = planner.settings
    output = Path(settings["output_dir"]).expanduser()
    places = {name: output / file for name, file in _PLACES.items() if (output / file).exists()}
    outdated = planner.out_of_date(map(str, places.values()))
    behind = [name for name in places if str(places[name]) in outdated]
    current = [name for name in places if name not in behind]
    if departures := settings.departures():
        yield "Departures from the paper:"
        yield from (f"  {line}" for line in departure_lines(departures))
    if "Audit" in current:
        yield from _moved_numbers(output / _NUMBERS)
        yield from _flips(output / _STATEMENTS, planner.project.folder / _PAPERS_VERDICTS)
        yield from (output / _TALLY).read_text(encoding="utf-8").splitlines()
    if "Variants" in current:
        yield from (output / _VARIANTS).read_text(encoding="utf-8").splitlines()
    if "Report" in current:
        yield f"Figures: {output / 'figures'}/"
    for name in current:
        yield f"{name + ':':8} {places[name]}"
    if behind:
        names = " and the ".join(behind).lower()
        yield f"Out of date: the {names}, made from earlier settings, code or tables."


def _moved_numbers(table: Path) -> Iterator[str]:
    rows = [row for row in _rows(table) if row["departures"] and row["computed"]]
    if rows:
        yield "Audited numbers that depend on them: ours, (the printed one), and the change from it"
    for row in sorted(rows, key=lambda row: -abs(float(row["difference_percent"]))):
        values = f"{float(row['computed']):9.5g} ({row['published']})"
        yield f"  {row['id']:26}{values:20}{float(row['difference_percent']):+7.1f} %"


def _flips(table: Path, papers_verdicts: Path) -> Iterator[str]:
    """The verdict on the paper is `not applicable`; this is what it would be on these results."""
    rows = [row for row in _rows(table) if row["departures"]]
    if not rows:
        return
    papers = json.loads(papers_verdicts.read_bytes())
    flips = [row for row in rows if papers.get(row["id"]) not in (None, row["verdict_here"])]
    ending = f"{len(flips)} would flip:" if flips else "none would flip."
    yield f"Of the statements that depend on them, {ending}"
    for row in flips:
        yield f"  {row['id']}: from '{papers[row['id']]}' to '{row['verdict_here']}'"


def _rows(table: Path) -> list[dict[str, str]]:
    with table.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))

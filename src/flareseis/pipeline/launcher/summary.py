"""The last lines of a run: departures, the tally, and where to look."""

import csv
from collections.abc import Iterator
from pathlib import Path

from flareseis.pipeline.planner import Planner
from flareseis.pipeline.setting_values import shown

_PLACES = {
    "Sweep": "results/sweep/solutions.csv",
    "Events": "results/events/inversions.csv",
    "Audit": "results/audit/claims.md",
    "Report": "results/report.html",
}
_TALLY, _NUMBERS = "results/audit/tally.txt", "results/audit/claims.csv"
_LONGEST_COLUMN = 12  # numbers; more than these are set in two columns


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
        for key, values in departures.items():
            yield f"  {key} = {shown(values['here'])} (paper: {shown(values['paper'])})"
    if "Audit" in current:
        yield from _moved_numbers(output / _NUMBERS)
        yield from (output / _TALLY).read_text(encoding="utf-8").splitlines()
    if "Report" in current:
        yield f"Figures: {output / 'figures'}/"
    for name in current:
        yield f"{name + ':':9}{places[name]}"
    if behind:
        names = " and the ".join(behind).lower()
        yield f"Out of date: the {names}, made from earlier settings, code or tables."


def _moved_numbers(table: Path) -> Iterator[str]:
    with table.open(encoding="utf-8") as file:
        cells = [
            f"  {row['id']:26}{float(row['computed']):9.5g} ({row['published']})".ljust(48)
            for row in csv.DictReader(file)
            if row["departures"] and row["computed"]
        ]
    if cells:
        yield "Audited numbers that depend on them, ours (and the printed one):"
    columns = 1 + (len(cells) > _LONGEST_COLUMN)
    for first in range(0, len(cells), columns):
        yield "".join(cells[first : first + columns]).rstrip()

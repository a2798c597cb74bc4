"""The last lines of a run: departures, the tally, and where to look."""

import csv
from collections.abc import Iterator
from pathlib import Path

from flareseis.pipeline.setting_values import shown
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.stamps import is_current

_PLACES = {
    "Sweep": "results/sweep/solutions.csv",
    "Events": "results/events/inversions.csv",
    "Audit": "results/audit/claims.md",
    "Report": "results/report.html",
}
_TALLY, _NUMBERS = "results/audit/tally.txt", "results/audit/claims.csv"
_LONGEST_COLUMN = 12  # numbers; more than these are set in two columns


def summary(settings: Settings) -> Iterator[str]:
    """Only files that are up to date are quoted: a partial run can leave older ones behind."""
    output = Path(settings["output_dir"]).expanduser()
    current = [name for name, file in _PLACES.items() if is_current(str(output / file), settings)]
    if departures := settings.departures():
        yield "Departures from the paper:"
        for key, values in departures.items():
            yield f"  {key} = {shown(values['here'])} (paper: {shown(values['paper'])})"
    if "Audit" in current:
        yield from _moved_numbers(output / _NUMBERS)
        yield from (output / _TALLY).read_text(encoding="utf-8").splitlines()
    if "Report" in current:
        yield f"Figures: {output / 'figures'}/"
    for name, file in _PLACES.items():
        if name in current:
            yield f"{name + ':':9}{output / file}"
    behind = [
        name.lower()
        for name in ("Audit", "Report")
        if name not in current and (output / _PLACES[name]).exists()
    ]
    if behind:
        yield (
            f"Out of date: the {' and the '.join(behind)}, behind the tables or settings. "
            "Run again without a target to catch up."
        )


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

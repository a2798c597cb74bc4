"""Gather the results of all batches, in the order of the event table."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flareseis.io.write import Writer
from flareseis.pipeline.task import Task, run
from flareseis.seismology.inversion.result import Inversion
from flareseis.seismology.summary import with_ranges


def main(task: Task) -> None:
    task.used |= {"table", *task.settings}  # the Snakefile has read the table with these
    places = dict(place for file in task.paths("batches") for place in _places(file))
    extras, summaries = task.data["extras"], {}

    def results() -> Iterator[dict[str, Any]]:
        for name, extra in extras.items():
            if name in places:
                result = _read(*places[name])
            else:
                result = Inversion(name, "error", [task.data["bad_rows"][name]]).to_dict()
            result["extra"] = extra
            if name not in summaries:
                summaries[name] = result | with_ranges(result) | {"curves": bool(result["curves"])}
            yield result

    for form in ("json", "csv"):
        writer = Writer(form, Inversion.flat, Inversion.flat.columns(extras.values()))
        writer.write(map(writer.render, results()), task.path(form))
    task.write_text("summaries", json.dumps(list(summaries.values())))
    task.remove_others("batches", "b*.json*")


def _places(batch: Path) -> Iterator[tuple[str, tuple[Path, int]]]:
    """Where each event's line begins. Its name is the first value on it."""
    with batch.open("rb") as file:
        offset = 0
        for line in file:
            name, _ = json.JSONDecoder().raw_decode(line.decode().partition(": ")[2])
            yield name, (batch, offset)
            offset += len(line)


def _read(batch: Path, offset: int) -> dict[str, Any]:
    with batch.open("rb") as file:
        file.seek(offset)
        return dict(json.loads(file.readline()))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

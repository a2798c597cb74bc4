"""The report's section on the user's events."""

from collections import Counter

from common.pages import embedded, render
from flareseis.pipeline.task import Task, run
from flareseis.seismology.inversion.result import inversion_display

_EMBEDDED_FIGURES = 20  # more would make the page too large to open


def main(task: Task) -> None:
    results = task.read_json("summaries")
    figures = dict(zip(task.data["figures"], task.paths("figures"), strict=True))
    shown = [result["name"] for result in results if result["curves"]][:_EMBEDDED_FIGURES]
    section = render(
        task.path("template"),
        table=task["events.table"],
        notes=task.data["notes"],
        events=[(result, inversion_display(result | {"curves": []})) for result in results],
        counts=Counter(result["status"] for result in results),
        overview=embedded(task.path("overview")),
        files=task.data["figures"],
        images={name: embedded(figures[name]) for name in shown},
    )
    task.write_text("section", section)
    task.remove_others("figures", f"*-{'[0-9a-f]' * 12}.png")


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

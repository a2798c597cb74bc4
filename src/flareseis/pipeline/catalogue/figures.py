"""One figure an event."""

from flareseis.pipeline.task import Task
from flareseis.plotting.inversion_event import event_figure
from flareseis.plotting.style import journal_style, save


def draw_batch(task: Task) -> None:
    with journal_style():
        for result, file in zip(task.read_json("batch"), task.paths("figures"), strict=True):
            save(event_figure(result), file)

"""Fail the run if the event table has bad rows."""

from flareseis.errors import InputError
from flareseis.pipeline.task import Task, run
from flareseis.text import terminal_text


def main(task: Task) -> None:
    """Runs last, so that the exit status shows bad rows once all the others are computed."""
    lines = (terminal_text(f"{name}: {message}") for name, message in task.data["bad_rows"].items())
    raise InputError("these rows of the event table were skipped:\n  " + "\n  ".join(lines))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

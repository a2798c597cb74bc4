"""Run a computation on every event of a command line: what the commands have in common.

Ctrl-C, a batch system or a closed terminal stops the computing but not the writing.
"""

import argparse
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

from flareseis.errors import InputError
from flareseis.io.display import Display
from flareseis.io.files import AtomicFiles, check_writable, is_device, partial_name
from flareseis.io.write import READABLE, Record, Row, Writer, chosen_format, write_samples
from flareseis.parallel import TERMINAL_SIGNALS, in_order, report, with_progress, worker_count
from flareseis.seismology.views import TableView, TextView, chosen_view
from flareseis.text import file_stem

Item = TypeVar("Item")


class Interruptions:
    """Inside the `with` block a signal waits for the next item of `allowed_during`.

    It then raises KeyboardInterrupt. A second signal does so at once.
    """

    def __init__(self) -> None:
        self._is_allowed = self._is_pending = False
        self._handlers: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():  # no other may handle signals
            for number in (signal.SIGTERM, *TERMINAL_SIGNALS):
                if signal.getsignal(number) is not signal.SIG_IGN:
                    self._handlers[number] = signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def allowed_during(self, items: Iterable[Item]) -> Iterator[Item]:
        remaining = iter(items)
        while True:
            try:
                self._is_allowed = True
                if self._is_pending:
                    raise KeyboardInterrupt
                item = next(remaining)
            except StopIteration:
                return
            finally:
                self._is_allowed = False
            yield item

    def _handle(self, *_: object) -> None:
        if self._is_allowed or self._is_pending:
            raise KeyboardInterrupt
        self._is_pending = True


Rows = Sequence[Any]  # events, bad rows or files: each has a `name` and an `extra`

_FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
_NOT_REACHED = "The run was interrupted before this event, so these results are partial."


class Command(NamedTuple):
    """What differs between the commands. The functions must be ones that a worker can be sent."""

    kind: Any  # the class of the results
    display: Callable[[Record], Display]
    groups: Callable[[Rows], Sequence[Rows]]  # of the events that are computed together
    compute: Callable[[Rows], Sequence[Any]]
    inputs: Sequence[Path | None]  # which no output may replace
    samples: Path | None = None  # a further file, for results that have samples
    rows: Callable[[Record], list[Row]] | None = None  # in place of the results' own, in a table


class _Done(NamedTuple):
    name: str
    error: str | None
    rendered: Any
    samples: Mapping[str, Any]


@dataclass(frozen=True)
class _Work:
    """All that is done for a group of events, in a worker process if there are several."""

    command: Command
    writer: Writer | TextView | TableView
    figures: Mapping[str, Path]

    def __call__(self, rows: Rows) -> list[_Done]:
        return [self._finished(result) for result in self.command.compute(rows)]

    def _finished(self, result: Any) -> _Done:
        record = result.to_dict()
        error = " ".join(record["notes"]) if result.status == "error" else None
        if result.name in self.figures and not error:
            _draw(result, self.figures[result.name])
        samples = result.samples() if self.command.samples else {}
        return _Done(result.name, error, self.writer.render(record), samples)


def run_events(arguments: argparse.Namespace, rows: Rows, command: Command) -> int:
    """Compute, write and plot. The exit status is 1 if any row failed.

    Earlier files are replaced only once all the new ones are whole, and not by errors alone.
    """
    output = arguments.output
    inputs = command.inputs
    files = [path for path in (output, command.samples) if path]
    for index, path in enumerate(files):
        check_writable(path, *inputs, *files[:index])
        if not is_device(path):
            check_writable(partial_name(path), *inputs, *files)
    jobs = worker_count(arguments.jobs)
    plots = _plot_paths(arguments.plot, rows, [*inputs, *files])
    writer = _writer(arguments, rows, command)
    finished: dict[str, str | None] = {}
    samples: dict[str, Mapping[str, Any]] = {}
    stopped_by: list[BaseException] = []

    with Interruptions() as interruptions, AtomicFiles() as drafts:
        work = _Work(command, writer, {name: drafts.of(path) for name, path in plots.items()})

        def pieces() -> Iterator[Any]:
            try:
                with closing(in_order(work, command.groups(rows), jobs)) as groups:
                    events = (x for group in interruptions.allowed_during(groups) for x in group)
                    for done in with_progress(events, len(rows)):
                        if done.error:
                            report(f"error: {done.name}: {done.error}")
                        if done.samples:
                            samples[done.name] = done.samples
                        finished[done.name] = done.error
                        yield done.rendered
            except (KeyboardInterrupt, ChildProcessError) as cause:
                if not finished:
                    raise
                stopped_by.append(cause)
                for row in (row for row in rows if row.name not in finished):
                    skipped = command.kind(row.name, "interrupted", [_NOT_REACHED], extra=row.extra)
                    yield writer.render(skipped.to_dict())

        try:
            writer.write(pieces(), output and drafts.of(output))
            if command.samples and samples:
                write_samples(samples, drafts.of(command.samples))
            _publish(drafts, files, plots, finished, len(rows))
        except (BrokenPipeError, ChildProcessError):
            raise
        except OSError as error:
            raise InputError(
                f"cannot write the results: {error.strerror or error}; earlier files are unchanged"
            ) from None
    if stopped_by:
        raise stopped_by[0]
    return 1 if any(finished.values()) else 0


def _writer(
    arguments: argparse.Namespace, rows: Rows, command: Command
) -> Writer | TextView | TableView:
    form = chosen_format(arguments.format, arguments.output)
    if command.rows and form != READABLE:
        return TableView(command.rows, form)
    if view := chosen_view(getattr(arguments, "view", None), form, command.display):
        return view
    schema = command.kind.flat
    return Writer(form, schema, schema.columns(row.extra for row in rows))


def _publish(
    drafts: AtomicFiles,
    files: list[Path],
    plots: Mapping[str, Path],
    finished: Mapping[str, str | None],
    total: int,
) -> None:
    """`finished` has the error of each event that was reached, or None."""
    for path in files:
        if not drafts.of(path).exists():
            report(f"note: there is nothing to write to {path}, which is left as it was")
        elif len(finished) < total:
            drafts.publish(path, partial_name(path))
            report(f"kept {len(finished)} of {total} events in {partial_name(path)}")
        elif all(finished.values()) and path.is_file():
            report(f"note: no event was computed, so {path} is left as it was")
        else:
            drafts.publish(path)
    drawn = [plots[name] for name in finished if name in plots and drafts.of(plots[name]).exists()]
    for path in drawn:
        drafts.publish(path)
    if drawn:
        place = drawn[0] if len(drawn) == 1 else f"the figures in {drawn[0].parent.resolve()}"
        report(f"drew {place}")


def _plot_paths(place: Path | None, rows: Rows, taken: Sequence[Path | None]) -> dict[str, Path]:
    if place is None:
        return {}
    if place.suffix.lower() in _FIGURE_SUFFIXES:
        if len(rows) > 1:
            raise InputError(f"there are {len(rows)} events, so --plot needs a folder, not {place}")
        paths = {rows[0].name: place}
    elif place.is_dir() or not (place.suffix[1:].isalpha() or place.exists()):
        place.mkdir(parents=True, exist_ok=True)
        paths = {row.name: place / f"{file_stem(row.name)}.png" for row in rows}
    else:
        raise InputError(
            f"--plot takes a folder or a {', '.join(_FIGURE_SUFFIXES)} file, not {place}"
        )
    for path in paths.values():
        check_writable(path, *taken)
    return paths


def _draw(result: Any, path: Path) -> None:
    from flareseis.io.figures import journal_style, save

    with journal_style():
        try:
            figure = result.figure()
        except InputError as error:
            report(f"note: {error}")
            return
        save(figure, path)

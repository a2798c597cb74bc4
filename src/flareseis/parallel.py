"""Apply a function to many pieces of work on several cores, in order and with progress.

Progress and other messages go to standard error.
"""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any, TypeVar

from flareseis.errors import InputError
from flareseis.text import terminal_text

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

#: Ctrl-C and a closed terminal, which reach the workers too. Windows lacks the second.
TERMINAL_SIGNALS = [getattr(signal, x) for x in ("SIGINT", "SIGHUP") if hasattr(signal, x)]

_function: Callable[[Any], Any]  # a worker's own
_is_worker = False


def worker_count(jobs: int | None, bytes_each: float = 0) -> int:
    """None stands for all the cores that this process may use. Fewer, if memory would run out."""
    if jobs is None:
        has_affinity = hasattr(os, "sched_getaffinity")
        jobs = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    elif isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 1:
        raise InputError(f"jobs must be a whole number from 1 up, not {jobs!r}")
    if bytes_each and jobs > 1:
        from psutil import virtual_memory

        return max(1, min(int(jobs), int(virtual_memory().available // bytes_each)))
    return int(jobs)


def in_order(
    function: Callable[[Item], Outcome], items: Sequence[Item], jobs: int | None
) -> Generator[Outcome, None, None]:
    """Like `map`. The workers are stopped as soon as the caller stops, as it does on Ctrl-C.

    If a worker is killed, whatever was finished is given, with gaps, before ChildProcessError.
    """
    workers = min(worker_count(jobs), len(items))
    if workers < 2:
        yield from map(function, items)
        return
    # Imported here, since every command loads this module and most start no worker.
    import multiprocessing
    from concurrent.futures import Future
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    # A forked worker starts at once, and can take a formula that is a lambda.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    others = set(multiprocessing.active_children())
    futures: deque[Future[Outcome]] = deque()
    with ProcessPoolExecutor(workers, context, _start_worker, (function,)) as pool:
        try:
            # Not `pool.map`: it cancels what is left, which makes a stopped pool print an error.
            futures.extend(pool.submit(_call, item) for item in items)
            while futures:
                yield futures.popleft().result()
        except BrokenProcessPool:
            yield from (future.result() for future in futures if not future.exception())
            raise ChildProcessError(
                "a worker process was killed, perhaps for want of memory; try fewer jobs"
            ) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _start_worker(function: Callable[[Any], Any]) -> None:
    global _function, _is_worker
    _function, _is_worker = function, True
    for number in TERMINAL_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # the main process decides what they do
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would otherwise wait for work for ever."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _call(item: Any) -> Any:
    return _function(item)


BAR_DELAY_S = 1.0  # shorter work needs no bar
LOG_INTERVAL_S = 10.0


def report(message: str) -> None:
    with suppress(OSError):  # a closed terminal must not cost the results
        print(f"flareseis: {terminal_text(message)}", file=sys.stderr, flush=True)


def with_progress(items: Iterable[Item], total: int, unit: str = "event") -> Iterator[Item]:
    """Pass the items on, with a bar in a terminal or a notebook, and else a line now and then."""
    if _is_worker:  # the main process shows the progress of them all
        yield from items
        return
    is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    if total > 1 and is_watched:
        from tqdm import tqdm  # its text bar works in a notebook too, and needs no widgets

        yield from tqdm(items, total=total, unit=unit, delay=BAR_DELAY_S, leave=False)
        return
    start = last = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if done < total and (now := time.monotonic()) - last >= LOG_INTERVAL_S:
            left, last = (now - start) * (total - done) / done, now
            report(f"{done} of {total} {unit}s done, about {left:.0f} s to go")

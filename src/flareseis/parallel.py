"""Apply a function to many pieces of work on several cores, keeping their order."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from numbers import Integral
from typing import Any, TypeVar

from flareseis.errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

#: Ctrl-C and a closed terminal, which reach the workers too. Windows lacks the second.
TERMINAL_SIGNALS = [getattr(signal, x) for x in ("SIGINT", "SIGHUP") if hasattr(signal, x)]

_function: Callable[[Any], Any]  # a worker's own


def worker_count(jobs: int | None) -> int:
    """None stands for all the cores that this process may use."""
    if jobs is None:
        has_affinity = hasattr(os, "sched_getaffinity")
        return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 1:
        raise InputError(f"jobs must be a whole number from 1 up, not {jobs!r}")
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
    global _function
    _function = function
    for number in TERMINAL_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # the main process decides what they do
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would otherwise wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call(item: Any) -> Any:
    return _function(item)

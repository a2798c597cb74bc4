"""Messages and progress, on standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from flareseis.events.text import terminal_text

Item = TypeVar("Item")

LOG_INTERVAL_S = 10.0


def report(message: str) -> None:
    print(f"flareseis: {terminal_text(message)}", file=sys.stderr, flush=True)


def with_progress(items: Iterable[Item], total: int) -> Iterator[Item]:
    """A bar on a terminal once the work has taken a second, and else a line every ten seconds."""
    if total > 1 and sys.stderr.isatty():
        from tqdm import tqdm

        yield from tqdm(items, total=total, unit="event", delay=1, leave=False)
        return
    start = last = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if done < total and (now := time.monotonic()) - last >= LOG_INTERVAL_S:
            left, last = (now - start) * (total - done) / done, now
            report(f"{done} of {total} events done, about {left:.0f} s to go")

"""Messages and progress, on standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

from flareseis.events.text import terminal_text

Item = TypeVar("Item")

BAR_DELAY_S = 1.0  # shorter work needs no bar
LOG_INTERVAL_S = 10.0


def report(message: str) -> None:
    with suppress(OSError):  # a closed terminal must not cost the results
        print(f"flareseis: {terminal_text(message)}", file=sys.stderr, flush=True)


def with_progress(items: Iterable[Item], total: int, unit: str = "event") -> Iterator[Item]:
    """Pass the items on, with a bar in a terminal or a notebook, and else a line now and then."""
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

"""Let Ctrl-C, a batch system or a closed terminal stop the computing but not the writing."""

import signal
import threading
from collections.abc import Iterable, Iterator
from typing import Any, Self, TypeVar

from flareseis.parallel import TERMINAL_SIGNALS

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

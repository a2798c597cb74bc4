"""Silence a library's warnings, in a way that several threads can use."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

# The filters belong to the whole process, so two threads would restore each other's.
_FILTERS = threading.RLock()


@contextmanager
def quietly() -> Iterator[None]:
    """No check may rely on a warning: another thread could have changed the filters."""
    with _FILTERS, warnings.catch_warnings(action="ignore"):
        yield

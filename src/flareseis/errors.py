"""The errors that flareseis raises on purpose, and a way to silence a library's warnings.

Commands print these errors without a traceback.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class ModeNotFoundError(RuntimeError):
    """A solver could not establish the mode that was asked for. The message says why.

    Examples
    --------
    >>> from flareseis import Layer, ModeNotFoundError, kink_frequency
    >>> try:
    ...     kink_frequency(Layer("inverse-parabolic", 1.2), contrast=20, kR=0.3)
    ... except ModeNotFoundError as error:
    ...     print(str(error).partition(":")[0])
    no kink mode for inverse-parabolic layer, l/R = 1.2, contrast = 20, kR = 0.3
    """


class InputError(ValueError):
    """A user's file, flag or setting cannot be used; the message names the cause.

    Examples
    --------
    >>> from flareseis import Event, InputError
    >>> try:
    ...     Event(length="4 Mm", radius="40 Mm")
    ... except InputError as error:
    ...     print(error)
    radius (40000 km) must be below length (4000 km); check their units
    """


# The filters belong to the whole process, so two threads would restore each other's.
_FILTERS = threading.RLock()


@contextmanager
def quietly() -> Iterator[None]:
    """No check may rely on a warning: another thread could have changed the filters."""
    with _FILTERS, warnings.catch_warnings(action="ignore"):
        yield

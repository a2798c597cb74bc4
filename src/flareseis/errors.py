"""The errors that flareseis raises on purpose. Commands print them without a traceback."""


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

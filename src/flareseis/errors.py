"""The errors that flareseis raises on purpose. Commands print them without a traceback."""


class ModeNotFoundError(RuntimeError):
    """A solver could not establish the mode that was asked for."""


class InputError(ValueError):
    """A user's file, flag or setting cannot be used; the message names the cause."""

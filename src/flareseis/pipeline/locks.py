"""Locks that tell a live run from a dead one. The system releases them however a process ends."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from flareseis.pipeline.receipts import STATE

RUN_LOCK = STATE / "run.lock"
JOB_LOCK = STATE / "job.lock"


def hold(path: Path) -> None:
    """Share the lock until this process ends."""
    with suppress(OSError):  # some cluster file systems have no locks
        fcntl.flock(_open(path), fcntl.LOCK_SH)


@contextmanager
def alone(path: Path, *, wait: bool) -> Iterator[bool]:
    """Keep others out, and yield whether it is certain that nobody else holds the lock."""
    descriptor = _open(path)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            acquired = True
        except OSError:
            acquired = False
        yield acquired
    finally:
        os.close(descriptor)


def _open(path: Path) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    return os.open(path, os.O_RDWR | os.O_CREAT, 0o666)

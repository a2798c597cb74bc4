"""Snakemake's log records as a short account: a line a job."""

import logging
import math
import os
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

_MOST_LINES = 40  # of progress; a longer run shows every few jobs
_FAILURE_LINES = 25  # from the end of a failed job's log


class Progress(logging.Filter):
    """Watches Snakemake's logger. `ran` tells a run from a query such as --dag or --list-rules."""

    def __init__(self) -> None:
        super().__init__()
        self.ran = False
        self.failures: list[tuple[str, list[str]]] = []  # rules, with their logs
        self._total = self._started = 0
        self._early_warnings: list[str] = []
        self._rules_by_cause: dict[str, set[str]] = defaultdict(set)  # of reruns

    def filter(self, record: Any) -> bool:
        event, message = getattr(record, "event", None), record.getMessage()
        if event == LogEvent.RUN_INFO and hasattr(record, "stats"):
            self._total = record.stats["total"]
            self._begin(f"Running {self._total} job{'s' * (self._total != 1)}.")
        elif message.startswith("Nothing to be done"):
            self._begin("Nothing to be done: all that was asked for is up to date.")
        elif event == LogEvent.JOB_INFO:
            self._show_job(record)
        elif event == LogEvent.JOB_ERROR:
            self.failures.append((record.rule_name, list(record.log)))
        elif hasattr(record, "rerun"):
            rule, cause = record.rerun
            self._rules_by_cause[cause].add(rule)
        elif record.levelno == logging.WARNING and self.ran:
            say(message)
        elif record.levelno == logging.WARNING:
            self._early_warnings.append(message)
        return True

    def _begin(self, line: str) -> None:
        self.ran = True
        for cause, rules in self._rules_by_cause.items():
            say(f"{', '.join(sorted(rules))}: {cause}")
        say(*self._early_warnings, line)

    def _show_job(self, record: Any) -> None:
        self._started += 1
        if self._started % math.ceil(max(self._total, 1) / _MOST_LINES) == 0:
            job = " ".join([record.rule_name, *record.wildcards.values()])
            count = f"{self._started:{len(str(self._total))}}/{self._total}"
            say(f"[{count}] {job}")

    def causes_of_failure(self, workdir: Path) -> list[str]:
        """Each failed rule with the end of its log, if it wrote one."""
        lines = []
        for rule, logs in dict(self.failures).items():
            for log in logs:
                if (file := workdir / log).is_file() and file.stat().st_size:
                    text = file.read_text(encoding="utf-8", errors="replace").rstrip()
                    lines += [f"{rule} failed ({log}):", *text.splitlines()[-_FAILURE_LINES:]]
        return lines


def say(*lines: str) -> None:
    """Print at once. If the reader has left, as `head` does, the run goes on in silence."""
    try:
        for line in lines:
            print(line, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

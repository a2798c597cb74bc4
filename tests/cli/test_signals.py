"""A real run on two processes, stopped from outside."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from flareseis.cli.batch import Interruptions

PATIENCE_S = 120


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=lambda how: how.name)
def test_no_worker_outlives_the_command_and_finished_events_are_kept(how, tmp_path):
    rows = "".join(f"{10 + number / 1000},90\n" for number in range(2000))
    (tmp_path / "events.csv").write_text("sausage_period_s,sausage_damping_time_s\n" + rows)
    (tmp_path / "out.csv").write_text("earlier")
    command = [sys.executable, "-m", "flareseis", "invert", "events.csv", "-j2", "-o", "out.csv"]
    with subprocess.Popen(
        [*command, "--profile=power"], cwd=tmp_path, stderr=subprocess.PIPE, start_new_session=True
    ) as run:
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not any(draft.stat().st_size > 1e5 for draft in tmp_path.glob(".draft*")):
                assert time.monotonic() < deadline and run.poll() is None
                time.sleep(0.02)
            run.send_signal(how)
            # The workers share the pipe, so it closes only when all of them have ended.
            _, errors = run.communicate(timeout=PATIENCE_S)
        except BaseException:
            os.killpg(run.pid, signal.SIGKILL)
            raise
    assert b"Traceback" not in errors
    assert (tmp_path / "out.csv").read_text() == "earlier"
    if how == signal.SIGTERM:
        kept = pd.read_csv(tmp_path / "out.partial.csv", usecols=["name", "status"])
        assert set(kept.status) == {"curve", "interrupted"}
        assert kept.name.nunique() == 2000
        assert not list(tmp_path.glob(".draft*"))


def test_a_signal_while_writing_waits_for_the_next_event():
    written = []
    with Interruptions() as interruptions, pytest.raises(KeyboardInterrupt):
        for event in interruptions.allowed_during("abc"):
            signal.raise_signal(signal.SIGTERM)
            written.append(event)
    assert written == ["a"]

"""What reruns.py and the launcher assume of Snakemake, so that a new release fails here first."""

import inspect
import re

import pytest
import snakemake.api  # noqa: F401  (its other modules cannot be imported first)
from snakemake.dag import DAG
from snakemake.workflow import Workflow

from flareseis.pipeline.reruns import Records, require_internals


def test_the_plan_asks_no_question_about_the_past_that_our_stamps_leave_unanswered():
    asked = set(re.findall(r"persistence\.(\w+)", inspect.getsource(DAG.update_needrun)))
    about_the_past = {name for name in asked if name.endswith(("_changed", "_metadata"))}
    assert {"params_changed", "has_metadata"} <= about_the_past
    assert about_the_past <= set(vars(Records))


def test_a_snakemake_without_those_internals_is_refused():
    require_internals(Workflow)
    with pytest.raises(SystemExit, match="_build_dag"):
        require_internals(type("Workflow", (), {}))

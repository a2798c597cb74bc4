"""Every verdict follows the tables: corrupt one, and the verdict changes."""

import numpy as np
import pytest
import yaml
from throwaway import ROOT

from flareseis.pipeline.audit.judge import judge_number, judge_statement
from flareseis.pipeline.audit.verdicts import Finding, number_verdict, statement_verdict

CLAIMS = yaml.safe_load((ROOT / "config/claims.yaml").read_bytes())
RESULTS = ("omega_", "period", "damping", "density", "velocity", "alfven", "share", "order")


@pytest.fixture(scope="module")
def claims(described):
    data = described["claims"]
    return {claim["id"]: claim for claim in data["numbers"] + data["statements"]}


@pytest.mark.parametrize(
    "published, computed, verdict",
    [
        ("1.7", 1.749, "reproduced"),
        ("1.70", 1.71, "close"),
        ("1.70", 1.749, "differs"),
        ("182.0", 181.96, "reproduced"),
        ("182.0", 181.94, "close"),
        ("88", 88.6, "close"),
        ("88", 88.9, "differs"),
        ("-0.34", -0.336, "reproduced"),
        ("-0.34", 0.34, "differs"),
        ("2.98", np.nan, "differs"),
        ("2.98", 1e300, "differs"),
    ],
)
def test_the_rule_for_numbers(published, computed, verdict):
    assert number_verdict(published, computed) == verdict


@pytest.mark.parametrize(
    "outcomes, verdict",
    [([1, 1], "holds"), ([1, 0], "holds in part"), ([0, 0], "fails"), ([], "not applicable")],
)
def test_the_rule_for_statements(outcomes, verdict):
    assert statement_verdict(Finding(outcomes, "", "")) == verdict


@pytest.mark.parametrize("name", [claim["id"] for claim in CLAIMS["numbers"]])
def test_a_corrupted_cell_changes_a_numbers_verdict(paper, claims, name):
    claim, verdict = claims[name], paper.verdicts()[name]
    table = paper.table(claim["table"])
    assert judge_number(claim, lambda _: table)["verdict"] == verdict
    table[claim["column"]] *= 0.93
    assert judge_number(claim, lambda _: table)["verdict"] != verdict


def corrupted(table, rng):
    """Results scaled at random, row by row; in half the trials replaced by a constant first."""
    table = table.copy()
    for column in table.select_dtypes("number"):
        if any(word in column for word in RESULTS) or ("contrast" in column and "profile" in table):
            if rng.random() < 0.3:
                table[column] = table[column].replace(np.inf, np.nan).mean()
            table[column] = table[column] * np.exp(
                rng.choice([0, 1, 3]) * rng.normal(size=len(table))
            )
            table[column] *= rng.choice([1, 1, -1])
    return table


# These read one thing that the general corruption leaves alone or cannot flatten.
SPECIAL = {
    "inversion.edge_is_steep": lambda t: t.assign(steepness=1.5),
    "inversion.alfven_time_best_constrained": lambda t: t.assign(contrast=100.0),
    "series.pinning_can_mislead": lambda t: t.assign(omega_real_vAi_over_R=2.5),
}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", [claim["id"] for claim in CLAIMS["statements"]])
def test_a_corrupted_table_changes_a_statements_verdict(paper, claims, name):
    claim, verdict = claims[name], paper.verdicts()[name]
    tables = {table: paper.table(table) for table in claim["tables"]}
    assert judge_statement(claim, tables.get)["verdict"] == verdict
    rng = np.random.default_rng(0)
    corrupt = SPECIAL.get(name, lambda table: corrupted(table, rng))
    trials = (judge_statement(claim, lambda table: corrupt(tables[table])) for _ in range(60))
    assert any(trial["verdict"] not in (verdict, "not applicable") for trial in trials)

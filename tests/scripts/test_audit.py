"""Verdicts and limits follow the paper's tables. test_thresholds.py pins each condition."""

from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
import yaml
from throwaway import ROOT

from audit.judge import find_limit, judge_number, judge_statement
from audit.verdicts import favoured_verdict, number_verdict

CLAIMS = yaml.safe_load((ROOT / "config/claims.yaml").read_bytes())
RESULTS = (
    "omega_",
    "period",
    "damping",
    "density",
    "velocity",
    "alfven",
    "share",
    "order",
    "series",
    "elasticity",
    "solutions",
)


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
    assert favoured_verdict(outcomes) == (verdict, "")


@pytest.mark.parametrize("name", [claim["id"] for claim in CLAIMS["numbers"]])
def test_a_corrupted_cell_changes_a_numbers_verdict(paper, claims, name):
    claim, verdict = claims[name], paper.verdicts()[name]
    table = paper.table(claim["table"])
    assert judge_number(claim, lambda _: table)["verdict"] == verdict
    table[claim["column"]] *= 0.93
    assert judge_number(claim, lambda _: table)["verdict"] != verdict


@pytest.mark.parametrize("name", [claim["id"] for claim in CLAIMS["statements"]])
def test_every_check_counts_the_cases_that_are_missing(paper, claims, name):
    claim = claims[name]
    tables = {table: paper.table(table) for table in claim["tables"]}

    def read(name):
        return tables[name] if name in tables else paper.table(name)

    whole = judge_statement(claim, read)
    assert whole["verdict"] == paper.verdicts()[name]
    for table in tables.values():
        results = [c for c in table.select_dtypes("number") if any(word in c for word in RESULTS)]
        if "transverse_alfven_time_s" in table:  # an inversion finds these too
            results += ["contrast", "steepness"] if "kink_period_s" in table else ["contrast"]
        table[results] = table[results].astype(float)
        is_lost = (table.index % 3 != 1) | (table.index >= len(table) - 1)
        table.loc[is_lost, results] = np.nan
    outcome = judge_statement({key: x for key, x in claim.items() if key != "limit"}, read)
    assert outcome["not_computed"] not in ("", whole["not_computed"])


@pytest.mark.parametrize(
    "name", [claim["id"] for claim in CLAIMS["statements"] if "limit" in claim]
)
def test_a_limit_follows_its_scan(paper, claims, name):
    """With the rows' results in reverse order, the claim stops holding somewhere else."""
    claim = claims[name]
    tables = {table: paper.table(table) for table in claim["limit"]["tables"]}
    stated = paper.table("audit/statements").set_index("id").stops_holding[name]
    shown = find_limit(claim, tables.get).text
    assert shown in stated
    first = next(iter(tables.values()))
    for column in first:
        if any(word in column for word in (*RESULTS, "has_plateau")):
            is_number = first[column].dtype != bool
            first[column] = first[column].to_numpy()[::-1] * 1.5 if is_number else ~first[column]
    assert find_limit(claim, tables.get).text != shown


def test_each_claim_names_its_equations_and_columns_that_exist(paper, claims):
    for claim in claims.values():
        there = {column for table in claim["tables"] for column in paper.table(table)}
        assert set(claim.get("columns") or [claim["column"]]) <= there, claim["id"]
        assert claim["equations"] and set(map(int, claim["equations"])) <= set(range(1, 15))


def with_text(table):
    numbers = table.select_dtypes("number").columns
    table = table.astype(dict.fromkeys(numbers, object))
    table.loc[0, numbers] = "oops"
    return table


def missing(table):
    raise FileNotFoundError


def unreadable(table):
    raise pd.errors.ParserError


@pytest.mark.parametrize(
    "damage",
    [missing, unreadable, with_text, lambda table: table[:0], lambda table: table.add_prefix("x")],
    ids=["missing", "unreadable", "text", "no rows", "other columns"],
)
def test_a_damaged_table_is_named_and_gives_no_verdict(paper, claims, damage):
    whole = cache(paper.table)
    for claim in claims.values():
        judge = judge_number if "published" in claim else judge_statement
        for name in {*claim["tables"], *claim.get("limit", {}).get("tables", [])}:
            damaged = partial(damaged_if, name, damage, whole)
            outcome = judge(claim, damaged)
            assert outcome["verdict"] == "not applicable", (claim["id"], name)
            assert f"results/{name}.csv" in outcome["evidence"], (claim["id"], name)
            assert f"results/{name}.csv" in outcome["damaged"]


def damaged_if(chosen, damage, read, name):
    return damage(read(name)) if name == chosen else read(name)


@pytest.mark.parametrize("name", ["two_mode.contrast", "layers.contrast.max"])
def test_a_number_whose_row_or_value_is_lost_does_not_differ(paper, claims, name):
    table = paper.table("inversion/two_mode")
    for damaged in (table[1:-1], table.assign(contrast=[np.nan, 1, 2, 3, np.nan])):
        outcome = judge_number(claims[name], lambda _, damaged=damaged: damaged)
        assert outcome["verdict"] == "not applicable"
        assert outcome["damaged"] == "results/inversion/two_mode.csv"

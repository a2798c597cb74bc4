"""Named formulas in the config, and mappings with free keys in general."""

import numpy as np
import pytest
import yaml
from throwaway import ROOT

from flareseis.errors import InputError
from flareseis.pipeline.formulas import family_named
from flareseis.pipeline.settings import Settings

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
CUBE = {"formula": "x^(3*p)", "steepness_range": [1, 20]}


def test_a_name_gives_its_family():
    formulas = Settings(SCHEMA, {"formulas": {"v1.2 cube": CUBE}})["formulas"]
    family = family_named("v1.2 cube", formulas)
    assert (family.name, family.steepness_range(kink=True)) == ("v1.2 cube", (1, 20))
    assert family.with_steepness(2).rise(0.5) == pytest.approx(0.5**6)
    assert family_named("sine", formulas).label == "sine layer"


def test_layers_merge_entries_and_their_parts():
    settings = Settings(
        SCHEMA,
        {"formulas": {"a.b": CUBE, "c": CUBE}},
        {"formulas.a.b.formula": "x^p"},
        {"formulas": {"c": {"steepness_range": ["2", "3e0"]}}, "formulas.d e": CUBE},
        {"formulas": ""},
    )
    assert settings["formulas"] == {
        "a.b": CUBE | {"formula": "x^p"},
        "c": CUBE | {"steepness_range": [2, 3]},
        "d e": CUBE,
    }
    assert Settings(SCHEMA)["formulas"] == {}


def test_any_text_is_a_key_and_survives_the_nested_form(tmp_path):
    schema = yaml.safe_load(SCHEMA.read_bytes())
    free = {"type": "object", "additionalProperties": {"type": "string"}, "default": {}}
    schema["properties"]["series"]["properties"]["names"] = free
    (path := tmp_path / "schema.yaml").write_text(yaml.safe_dump(schema))
    rng = np.random.default_rng(0)
    keys = ["".join(rng.choice(list("a. (é)/1"), rng.integers(1, 7))) for _ in range(40)]
    entries = dict.fromkeys(keys, "x")
    settings = Settings(path, {"series": {"names": entries}})
    assert settings["series.names"] == entries
    assert Settings(path, settings.nested()) == settings
    assert Settings(path, {f"series.names.{key}": "x" for key in keys}) == settings


def test_a_job_gets_only_the_formulas_that_it_names():
    given = {"formulas": {"a": CUBE, "b": CUBE}, "two_mode_event.profiles": ["sine", "b"]}
    settings = Settings(SCHEMA, given)
    assert settings.for_job(["two_mode_event"])["formulas"] == {"b": CUBE}
    assert "formulas" not in settings.for_job(["series"])


@pytest.mark.parametrize(
    "formulas, message",
    [
        ("x^p", "formulas is x.p, but must hold `name: value` pairs"),
        ({"a": "x^p"}, "formulas.a is x.p, but must hold keys: formula, steepness_range"),
        ({"a": {"formula": "x^p"}}, "formulas.a needs the key steepness_range"),
        ({"a": CUBE | {"range": 1}}, "unknown key formulas.a.range"),
        ({"a": CUBE | {"steepness_range": [1]}}, "must be two numbers"),
        ({"a": CUBE | {"steepness_range": [3, 2]}}, "formulas.a: a steepness range must be"),
        ({"a": CUBE | {"formula": "1 - x^p"}}, "formulas.a: a profile, p = 1"),
        ({"a": CUBE | {"formula": "open(x)"}}, "formulas.a: .*open"),
        ({"a": CUBE | {"formula": "x"}}, "has no p"),
        ({"sine": CUBE}, "has a built-in name"),
        ({"=$a$": CUBE}, "a name under formulas is =.a., but must be a letter"),
    ],
)
def test_a_bad_formula_is_named(formulas, message):
    with pytest.raises(InputError, match=message):
        Settings(SCHEMA, {"formulas": formulas})


def test_an_unknown_name_gets_the_known_ones():
    with pytest.raises(InputError, match="'sine', 'mine', or a name under `formulas`"):
        Settings(SCHEMA, {"formulas": {"mine": CUBE}, "two_mode_event.profiles": ["min"]})

import re
import tomllib
from importlib import metadata

import pytest
import yaml
from jsonschema import Draft202012Validator
from packaging.requirements import Requirement
from throwaway import ROOT

from flareseis.errors import InputError
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.yaml_text import read_mapping

SCHEMA, CONFIG = ROOT / "workflow/schemas/config.schema.yaml", ROOT / "config/config.yaml"


@pytest.fixture
def settings_of(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "my.yaml").write_text(text, encoding=encoding)
        return Settings(SCHEMA, read_mapping(tmp_path / "my.yaml"))

    return read


def test_the_shipped_config_is_the_schemas_defaults():
    settings = Settings(SCHEMA, read_mapping(CONFIG))
    assert settings == settings.defaults
    schema = yaml.safe_load(SCHEMA.read_bytes())
    Draft202012Validator.check_schema(schema)
    Draft202012Validator(schema).validate(yaml.safe_load(CONFIG.read_bytes()))


def test_every_key_is_described_and_marked_alike_in_both_files():
    schemas = Settings(SCHEMA).schemas
    assert all(schema["description"] for schema in schemas.values())
    marks = re.findall(r"^ *(\w+): .*# \[(paper|ours)\]", CONFIG.read_text("utf-8"), re.MULTILINE)
    assert marks == [(key.split(".")[-1], part["x-origin"]) for key, part in schemas.items()]


@pytest.mark.parametrize(
    "text, message",
    [
        ("kink: {kr: 0.1}", r"unknown key kink.kr \(set to 0.1\). Did you mean kink.kR\?"),
        ("terms: 5", r"Did you mean series.terms\?"),
        ("kink: {sweep: {reynolds: {mx: 5}}}", "Did you mean kink.sweep.reynolds.max"),
        ("kink: {kR: .nan}", r"kink.kR is .nan, but must be a number from 0.005 to 1"),
        ("kink: {kR: NaN}", "kink.kR is NaN, but must be a number"),
        ("kink: {kR: '0,1'}", "kink.kR is 0,1, but must be a number"),
        ("kink: {kR: }", "kink.kR is empty, but must be a number"),
        ("pulse: {contrast: 1}", "pulse.contrast is 1, but must be a number above 1"),
        ("profiles: {steepness: []}", r"profiles.steepness is \[\], but must be a list of 1 to 30"),
        ("profiles: {steepness: [2, 2.0]}", "different entries"),
        ("profiles: {steepness: 2}", "profiles.steepness is 2, but must be a list"),
        ("profiles: {steepness: [2, -1]}", "an entry of profiles.steepness is -1"),
        ("series: {terms: 100.5}", "whole number"),
        ("series: 101", "series is 101, but must hold keys: terms"),
        ("two_mode_event: {profiles: [cosine]}", "must be one of 'power', 'linear'"),
        ("kink: {sweep: {reynolds: {min: 1e10}}}", "reynolds.min is 1e.10, but must be below max"),
        ("kink: {sweep: {reynolds: {points: 1e6}}}", "from 3 to 2000"),
        ("output_dir: '{x}'", "without braces"),
        ("series: {}\nseries: {}", "'series' is given twice, again on line 2"),
        ("series:\n\tterms: 5", "not valid YAML near line 2, .*: indent with spaces"),
        ("", "must hold some text"),
        ("- a list", "must hold `key: value` lines"),
    ],
)
def test_bad_settings_are_named(settings_of, text, message):
    with pytest.raises(InputError, match=message):
        settings_of(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_numbers_and_encodings_as_people_write_them(settings_of, encoding):
    settings = settings_of(
        "# été\nkink.sweep.reynolds: {max: 1e8}\nseries:\xa0{terms: 0121}", encoding
    )
    assert settings["kink.sweep.reynolds"] == {"min": 10, "max": 1e8, "points": 81}
    assert settings["series.terms"] == 121


@pytest.mark.parametrize(
    "text, departures",
    [
        ("series: {terms: 201}\ntime_dependent: {spacing: 0.01, outer_radius: 2e3}", []),
        ("profiles: {steepness: [7]}\nkink: {kR: 0.314159265359}", []),
        ("series: {terms: 51}", ["series.terms"]),
        ("time_dependent: {spacing: 0.05}", ["time_dependent.spacing"]),
        ("pulse: {contrast: 11}", ["pulse.contrast"]),
    ],
)
def test_refining_is_no_departure(settings_of, text, departures):
    assert list(settings_of(text).departures()) == departures


def test_a_value_in_a_guessed_code_page_is_refused(settings_of):
    with pytest.raises(InputError, match="save the file as UTF-8"):
        settings_of("output_dir: été", "gbk")


def test_conda_and_make_install_the_same_pins():
    dependencies = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    assert dependencies == ["python=3.11", "pip", {"pip": ["-r requirements.txt", "-e ."]}]
    pins = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines()]
    here = {p.name: str(p.specifier)[2:] for p in pins if not p.marker or p.marker.evaluate()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for wanted in map(
        Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]
    ):
        assert here[wanted.name] in wanted.specifier
        assert here[wanted.name] == metadata.version(wanted.name)

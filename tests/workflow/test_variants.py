"""Named variants, against whole runs with the same settings."""

import json
import re

import pytest
import yaml
from throwaway import ROOT, SNAKEMAKE

from flareseis.errors import InputError
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.yaml_text import read_mapping

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
# Between them, a key of each stage.
VARIANTS = {
    "slow damping": {
        "two_mode_event": {"kink_damping_time_s": 300, "kink_period_s": 50, "profiles": ["power"]},
        "two_mode_event.curve_steepness.points": 3,
        "profiles": {"contrast": 7},
        "kink": {"sweep": {"contrast": 30}},
    },
    "long": {
        "single_mode_event.period_s": 8.6,
        "dispersion.layer_widths": [0.2],
        "pulse.trapped.kR": 1.3,
        "linear_layer.trapped_kR": 0.6,
    },
}
HOPELESS = {"hopeless": {"two_mode_event": {"kink_damping_time_s": 1}}}


def name_variants(project, variants):
    (project / "variants.yaml").write_text(yaml.safe_dump({"variants": variants}, sort_keys=False))
    return "variants", "--configfile", "variants.yaml"


def test_variants_are_whole_runs_that_reuse_the_baseline(small, project, tmp_path):
    baseline = project.outputs()
    printed = project.run(*name_variants(project, HOPELESS | VARIANTS))
    made = project.outputs()
    assert {name: made[name] for name in baseline} == baseline
    assert "results/variants/long/inversion/two_mode.csv" not in made

    endings = ""
    for name, keys in VARIANTS.items():
        whole = small.copy(tmp_path / name)
        (whole / "my.yaml").write_text(yaml.safe_dump(keys))
        endings += whole.run("audit", "figures", "plateau_figure", "--configfile", "my.yaml")
        for file, content in whole.outputs().items():
            own = file.replace("/", f"/variants/{name}/", 1)
            assert made.get(own, baseline[file]) == content, file
    assert re.search(r"step.alfven_time +[\d.]+ \([\d.]+\) +\+(99|100)\.\d %", endings)
    assert endings.count("step.alfven_time") == 1  # only where it depends on a changed key
    assert "inversion.kink_period_near_measured: from 'holds' to 'fails'" in endings

    numbers = project.table("variants/numbers")
    longer = numbers[numbers.variant == "long"].set_index("id")
    # Twice the period at the same tau/P is the same loop with twice the Alfvén time.
    assert longer.change_percent["step.alfven_time"] == pytest.approx(100, rel=1e-3)
    assert longer.change_percent.dropna().abs().is_monotonic_decreasing
    assert list(longer.within_uncertainty[["step.contrast", "step.alfven_time"]]) == [True, False]
    (hopeless,) = numbers[numbers.variant == "hopeless"].note
    assert hopeless.startswith("no solution") and "1 s is out of reach" in hopeless

    statements = project.table("variants/statements").set_index(["variant", "id"])
    period = statements.loc["slow damping", "inversion.kink_period_near_measured"]
    assert period.flips and period.verdict == "fails" and "50 s" in period.evidence
    assert "Variant hopeless: no solution" in printed
    assert re.search(r"Variant long: .*\n  Largest changes: \S+ \+100 %", printed)
    page = made["results/variants/comparison.html"].decode()
    assert re.findall(r"<h3>Fig. (\d+)", page) == ["1", "4", "9", "3", "5", "6", "11"]

    added = {"long": VARIANTS["long"], "dense": {"profiles.contrast": 9}}
    assert project.jobs(*name_variants(project, added), command=SNAKEMAKE) == [
        *("audit_in_dense", "compare_variants", "density_profiles_in_dense", "fig01_in_dense")
    ]
    assert set(project.table("variants/numbers").variant) == {"long", "dense"}
    assert project.pending(*name_variants(project, added)) == set()


@pytest.mark.parametrize(
    "variants, words",
    [
        ({"idle": {"series": {"terms": 101}}}, "variants.idle changes nothing"),
        ({"other": {"events": {"profile": "sine"}}}, "no stage of the paper reads events.profile"),
        ({"huge": {"time_dependent.spacing": 1e-5}}, "variants.huge: time_dependent.spacing is"),
    ],
)
def test_a_useless_variant_stops_the_run_before_any_job(unbuilt, variants, words):
    assert words in unbuilt.run(*name_variants(unbuilt, variants), succeeds=False)
    assert unbuilt.outputs() == {}


@pytest.mark.parametrize(
    "variants, message",
    [
        ({"a": {"series": {"term": 5}}}, r"variants.a: unknown key series.term .* series.terms\?"),
        ({"a": {"series": {"terms": 5}}}, "variants.a: series.terms is 5, but must be"),
        ({"a": {}, "A": {}}, "differ in case alone"),
        ({"a": 5}, "variants.a is 5"),
        *(
            ({name: {}}, "a name under variants")
            for name in ("..", "a/b", "", "=1+1", "<b>", "{x}", "a\n", "numbers.csv", "a.")
        ),
    ],
)
def test_a_bad_variant_is_named(variants, message):
    with pytest.raises(InputError, match=message):
        Settings(SCHEMA, {"variants": variants}).of_variant("a")


def test_layers_change_a_variant_key_by_key():
    first = {"variants": {"a": {"kink": {"sweep": {"reynolds": {"max": 1e7}, "contrast": 5}}}}}
    later = {"variants.a.kink.sweep.contrast": "6", "kink.kR": "0.2"}
    variant = Settings(SCHEMA, first, later).of_variant("a")
    assert (variant["kink.sweep.contrast"], variant["kink.kR"]) == (6, 0.2)
    assert variant["kink.sweep.reynolds"] == {"min": 10, "max": 1e7, "points": 81}


def test_the_shipped_variant_only_refines():
    baseline = Settings(SCHEMA, read_mapping(ROOT / "config/convergence.yaml"))
    fine = baseline.of_variant("convergence")
    assert fine.departures() == {}
    keys = "series.terms", "time_dependent.spacing", "resistive.saturation_tolerance"
    assert [fine[key] / baseline[key] for key in keys] == pytest.approx([2, 0.5, 0.1])


def test_the_verdicts_that_flips_are_told_from_are_those_of_the_papers_settings(paper):
    shipped = json.loads((ROOT / "workflow/report/verdicts.json").read_bytes())
    assert shipped == paper.table("audit/statements").set_index("id").verdict.to_dict()

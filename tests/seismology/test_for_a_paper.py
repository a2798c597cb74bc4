"""Summaries, figures and saved results, as they are used in writing a paper."""

import json
import re

import corner
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from throwaway import ROOT

import flareseis
from flareseis import InputError, infer, invert, load, read_events
from flareseis.cli.main import main

SAMPLES = ROOT / "tests/samples"
EVENTS = SAMPLES / "version_2/events.csv"
PROFILES = ["power", "sine"]


@pytest.fixture(scope="module")
def inversions():
    return invert(read_events(EVENTS), PROFILES)


@pytest.fixture(scope="module")
def inferences():
    return infer(read_events(EVENTS)[:2], PROFILES, relative_error=0.1, tolerance=0.05)


def test_a_summary_has_a_row_for_each_answer_and_no_empty_column(inversions):
    summary = inversions.summary()
    assert summary.status.tolist() == [*2 * ["solved"], *2 * ["curve"], "under-determined"]
    assert summary.notna().any().all()
    solved, curve, bounded = (summary.iloc[n] for n in (0, 3, 4))
    assert solved.contrast == inversions[0].solutions[0]["contrast"]
    assert (solved.Class, solved.sausage_period_s) == ("X3.2", 15)
    assert solved.warnings == "strong-damping"
    points = inversions.curve_table().query("name == '1998 loop' and profile == 'sine'")
    assert curve.alfven_speed_km_s_max == points.alfven_speed_km_s.max()
    assert (
        bounded.transverse_alfven_time_s_min == inversions[2].bounds["transverse_alfven_time_s"][0]
    )


def test_a_summary_of_posteriors_has_intervals_and_the_average(inferences):
    summary = inferences.summary()
    assert summary.profile.tolist() == 2 * [*PROFILES, "averaged"]
    row = summary.iloc[2]
    shown = (row.field_gauss_p16, row.field_gauss, row.field_gauss_p84)
    assert shown == inferences[0].averaged["field_gauss"][:3]
    assert summary.length_km.tolist() == 3 * [40_000] + 3 * [130_000]


@pytest.mark.parametrize(
    ("suffix", "read"),
    [
        ("csv", pd.read_csv),
        ("xlsx", pd.read_excel),
        ("json", pd.read_json),
        ("ecsv", lambda path: Table.read(path).to_pandas()),
    ],
)
def test_the_command_writes_the_same_summary(suffix, read, tmp_path):
    table, path = tmp_path / "loops.csv", tmp_path / f"summary.{suffix}"
    table.write_text("name,kink_period_s,length_Mm,contrast,Class\na,240,26,3,M1\nb,300,90,,\n")
    assert main(["invert", str(table), "--profile=step", "--summary", "-o", str(path)]) == 0
    expected = invert(read_events(table), "step").summary()
    written = read(path)
    assert list(written) == list(expected)
    numbers = expected.select_dtypes("number")
    np.testing.assert_allclose(written[list(numbers)].astype(float), numbers)


def test_the_latex_table_rounds_values_to_their_errors(inferences):
    table = inferences.to_latex()
    assert r"$870\pm160$ & $130000\pm6000$" in table
    assert re.search(r"\$\d+\.\d\^\{\+\d\.\d\}_\{-\d\.\d\}\$", table)
    rows = [line for line in table.splitlines() if line.endswith(r"\\")]
    columns = len(re.search(r"tabular\}\{(\w+)", table)[1])
    assert [row.count("&") + 1 for row in rows] == [columns] * (2 + 6)


def test_fifty_events_fit_on_a_page_and_shared_notes_stand_once(tmp_path, capsys):
    table = tmp_path / "loops.csv"
    pd.DataFrame({"kink_period_s": range(200, 250), "length_Mm": 90}).to_csv(table, index=False)
    command = ["invert", str(table), "--profile=step", "--contrast=3", "--jobs=1"]
    assert main([*command, "--summary"]) == 0
    assert 50 < capsys.readouterr().out.count("\n") <= 80
    assert main(command) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert printed.count("taken to be cold") == 1
    assert "(50 events)" in printed


def test_figures_are_pyplots_and_fit_to_print(inversions, inferences, tmp_path):
    before = dict(mpl.rcParams)
    for draw in (
        inversions[0].plot,
        inversions[0].plot_fit,
        inferences[0].plot,
        inferences.plot,
    ):
        figure = draw()
        assert plt.gcf() is figure
        plt.savefig(tmp_path / "figure.pdf")
        assert b"/Type3" not in (tmp_path / "figure.pdf").read_bytes()
    plt.savefig(tmp_path / "figure.png")
    image = plt.imread(tmp_path / "figure.png")
    assert image.shape[1] == 300 * figure.get_figwidth()
    assert image.std() > 0.01
    assert {key for key, x in before.items() if mpl.rcParams[key] != x} <= {"backend"}


def test_a_catalogue_plot_has_the_summarys_values_and_takes_a_style(inferences):
    _, axes = plt.subplots()
    inferences.plot(axes, x="L", y="alfven_speed_km_s", color="red")
    averaged = inferences.summary().query("profile == 'averaged'")
    (points,) = axes.lines
    np.testing.assert_array_equal(points.get_xydata(), averaged[["length_km", "alfven_speed_km_s"]])
    assert points.get_color() == "red"
    assert {line.get_color() for line in axes.get_legend().findobj(plt.Line2D)} == {"red"}
    bars = [segment[:, 1] for segment in axes.collections[1].get_segments()]
    np.testing.assert_allclose(bars, averaged[["alfven_speed_km_s_p16", "alfven_speed_km_s_p84"]])
    with pytest.raises(InputError, match="no column 'mass'"):
        inferences.plot(x="mass", y="L")


def test_the_check_of_the_fit_shows_predicted_over_measured(inversions):
    power = inversions[0].plot_fit().axes[0].containers[0].lines[0]
    predicted = inversions[0].solutions[0]["kink_period_s"]
    assert power.get_ydata() == pytest.approx([1, 1, predicted / 100, 1], rel=1e-6)


def test_corner_takes_the_sample_table(inferences):
    mixed, single = inferences[0].sample_table(count=500), inferences[0].sample_table("power")
    assert "steepness" not in mixed
    assert single.steepness.median() == pytest.approx(
        inferences[0].models[0].estimates["steepness"].median, rel=0.01
    )
    assert len(corner.corner(mixed.iloc[:, :3], quiet=True).axes) == 9
    assert np.isfinite(mixed).all(axis=None)
    assert (mixed.std() > 0).all()


def test_saved_results_come_back_whole(inversions, inferences, tmp_path):
    path = tmp_path / "saved.json"
    for results in (inversions, inversions[0], inferences):
        results.save(path)
        loaded = load(path)
        assert repr(loaded) == repr(results)
        pd.testing.assert_frame_equal(loaded.summary(), results.summary())
        pd.testing.assert_frame_equal(loaded.to_pandas(), results.to_pandas())
    pd.testing.assert_frame_equal(loaded[0].sample_table(), inferences[0].sample_table())
    document = json.loads(path.read_bytes())
    assert (document["format_version"], document["flareseis_version"]) == (3, flareseis.__version__)
    assert document["results"][0]["seed"] == 0
    assert document["results"][0]["options"]["relative_error"] == 0.1
    assert path.stat().st_size < 4e6


@pytest.mark.parametrize("verb", ["invert", "infer"])
@pytest.mark.parametrize("version", [1, 2, 3])
def test_results_of_every_format_version_load(version, verb):
    path = SAMPLES / f"version_{version}/{verb}.json"
    results = load(path)
    assert results[0].name in repr(results)
    lowest, highest = (1200, 1300) if version == 3 else (500, 700)  # its events are other ones
    assert lowest < results.summary().alfven_speed_km_s.dropna().iloc[0] < highest
    assert results.plot().axes


@pytest.mark.parametrize("verb", ["invert", "infer"])
def test_saved_results_of_format_version_3_load_and_are_drawn(verb):
    results = load(SAMPLES / f"version_3/saved_{verb}.json")
    assert results[0].name in repr(results)
    assert 500 < results.summary().alfven_speed_km_s.dropna().iloc[0] < 700
    assert results.plot().axes
    assert results[0].plot().axes


def test_saved_results_of_a_later_format_version_are_refused(inversions, tmp_path):
    inversions.save(path := tmp_path / "later.json")
    document = json.loads(path.read_bytes())
    document |= {"format_version": document["format_version"] + 1, "flareseis_version": "9.0"}
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"written by flareseis 9\.0; upgrade"):
        load(path)


def test_a_damaged_file_is_refused_or_read_but_never_crashes(tmp_path):
    rng = np.random.default_rng(0)
    path, refused = tmp_path / "damaged.json", 0
    for _ in range(150):
        place = document = json.loads((SAMPLES / "version_3/saved_invert.json").read_bytes())
        while True:
            key = rng.choice(list(place)) if isinstance(place, dict) else rng.integers(len(place))
            if not (isinstance(place[key], dict | list) and place[key]) or rng.random() < 0.2:
                break
            place = place[key]
        place[key] = [None, "text", [], {}, -1][rng.integers(5)]
        path.write_text(json.dumps(document))
        try:
            repr(load(path))
        except InputError:
            refused += 1
    assert refused > 20


def test_names_slices_and_rows_index_tables_and_results(inversions):
    table = read_events(EVENTS)
    assert table["1998 loop"] is table[1]
    assert inversions["1998 loop"] is inversions[1]
    assert list(inversions["status"]) == inversions.summary().status.tolist()
    assert inversions[1:].summary().name.iloc[0] == "1998 loop"
    assert invert(pd.read_csv(EVENTS).iloc[2], PROFILES).bounds == inversions[2].bounds
    assert "1512.03692" in flareseis.__citation__


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads((ROOT / "docs/table-to-paper.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    made = sorted(path.name for path in tmp_path.iterdir())
    assert made == ["field.pdf", "fit.pdf", "loops.json", "loops.tex", "posterior.pdf"]
    assert len(names["summary"]) == 12

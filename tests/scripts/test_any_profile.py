"""Figs. 1 to 4 and Table 1 for other profiles and regimes, by calling the scripts directly."""

from collections import defaultdict
from importlib import import_module
from itertools import count

import pytest
from matplotlib.text import Text
from throwaway import ROOT

from common import prechecks
from flareseis.errors import InputError
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.task import Task

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
FORMULAS = {
    # Read carelessly, this name would be a missing value.
    "NA": {"formula": "x^p", "steepness_range": [6, 20]},
    "edge": {"formula": "(1 + tanh(p*(x - 0.5))/tanh(p/2))/2", "steepness_range": [8, 30]},
}


class Job(Task):
    def paths(self, name):
        return [self.files[name]]


@pytest.fixture
def job(tmp_path):
    numbers = count()
    files = defaultdict(lambda: tmp_path / f"{next(numbers)}.csv")
    return lambda config: Job(Settings(SCHEMA, {"formulas": FORMULAS}, config), files=files)


def run(task, *tables, figure):
    """All the text of the figure."""
    for name in tables:
        import_module(name).main(task)
    drawn = import_module(figure).draw.__wrapped__(task)
    return " | ".join(text.get_text() for text in drawn.findobj(Text))


def test_fig01_shows_a_layer_out_to_its_edge(job):
    task = job({"profiles": {"profile": "sine", "steepness": [1.8]}})
    text = run(task, "density_profiles", figure="fig01_profiles")
    assert "sine layer" in text
    assert "$l/R = 1.8$" in text
    assert task.read("density").density_over_rho_i.iloc[-1] == pytest.approx(0.01)


def test_fig02_says_so_where_shooting_stands_in_for_the_series(job):
    few = {"steepness": [10], "circles": [50], "length_over_radius": {"points": 4}}
    task = job({"dispersion": {"profile": "edge", **few}})
    text = run(task, "dispersion_scan", "dispersion_runs", figure="fig02_dispersion")
    assert all(words in text for words in ("edge profile", "$p = 10$", "shooting"))
    assert "dispersion relation" not in text
    period = task.read("scan").query("method == 'shooting'").period_R_over_vAi.iloc[-1]
    assert task.read("circles").period_R_over_vAi[0] == pytest.approx(period, rel=2e-3)


def test_a_formula_for_the_power_profile_gives_its_table1_and_fig03(job):
    few = {"table_steepness": [12], "curve_steepness": {"points": 3}}
    task = job({"single_mode_event": {"profile": "NA", **few}})
    assert "NA profile" in run(task, "single_mode_inversion", figure="fig03_inversion_curve")
    assert list(task.read("curve").steepness[[0, 2]]) == [6, 20]
    assert task.read("table1").contrast.item() == pytest.approx(90.86874, rel=1e-6)
    assert task.path("markdown").read_text("utf-8").startswith("| p | 12 |")
    assert "$p$ & 12" in task.path("latex").read_text("utf-8")


def test_a_formula_for_the_power_profile_gives_its_two_mode_solution_and_fig04(job):
    task = job({"two_mode_event": {"profiles": ["NA"], "curve_steepness": {"points": 3}}})
    assert "NA profile" in run(
        task, "two_mode_curve", "two_mode_inversion", figure="fig04_two_step_inversion"
    )
    (loop,) = task.read("solutions").itertuples()
    assert (loop.profile, loop.method, loop.has_plateau) == ("NA", "shooting", True)
    assert (loop.steepness, loop.alfven_speed_km_s) == pytest.approx((11.789, 652.84), rel=1e-4)
    assert task.read("ranges").contrast.isna().all()  # those are the layers'


@pytest.mark.parametrize("name", ["sine", "NA"])
def test_the_precheck_searches_the_whole_family(job, name):
    task = job({"two_mode_event": {"profiles": [name], "kink_damping_time_s": 1}})
    with pytest.raises(InputError, match="1 s is out of reach"):
        prechecks.two_mode_event(task)


def test_a_steepness_must_suit_the_profile():
    with pytest.raises(InputError, match="steepness is 2, but the sine layer takes l/R"):
        Settings(SCHEMA, {"dispersion.profile": "sine"})
    layer = {"dispersion": {"profile": "sine", "steepness": [0.3]}}
    assert list(Settings(SCHEMA, layer).departures()) == ["dispersion.profile"]


def test_a_leaky_mode_is_not_called_trapped(job):
    task = job({"pulse": {"contrast": 3, "refinements": [2]}, "time_dependent.outer_radius": 100})
    assert "leaky mode" in run(task, "trapped_pulse", figure="fig06_fig08_signal")
    assert "trapped" not in run(task, figure="fig05_fig07_snapshots")


def test_a_figure_says_on_its_face_that_its_values_are_not_the_papers(job, monkeypatch):
    task, saved = job({"profiles": {"contrast": 7}}), []
    monkeypatch.setattr("common.figures.save", lambda figure, file: saved.append(figure))
    import_module("density_profiles").main(task)
    for departures in ({}, task.settings.departures()):
        task.departures = departures
        import_module("fig01_profiles").draw(task)
    assert [[text.get_text() for text in figure.texts] for figure in saved] == [
        [],
        ["Not the paper's values:\nprofiles.contrast = 7 (paper: 100)"],
    ]

"""Results in Python and in a notebook."""

from importlib import metadata

import pytest
from matplotlib.figure import Figure

import flareseis
from flareseis import Event, InputError, infer, invert
from flareseis.cli.main import main

NAME = "<b>$x$</b>"
EVENT = Event(NAME, kink_period="256 +- 9 s", kink_damping_time="870 +- 90 s", length="130 Mm")


@pytest.fixture(scope="module")
def inversion():
    return invert(EVENT, ["power", "sine"])


@pytest.fixture(scope="module")
def inference():
    return infer(EVENT, ["power", "sine"], tolerance=0.1)


def test_a_result_prints_as_the_command_does(capsys):
    main(["invert", "--kink-period=240s", "--length=26Mm", "--contrast=3", "--profile=step"])
    result = invert(Event(kink_period="240 s", length="26 Mm", contrast=3), "step")
    assert capsys.readouterr().out == f"{result}\n" == f"{result!r}\n"


def test_html_has_units_and_warnings_and_escapes_names(inversion, inference):
    for page in (inversion._repr_html_(), inference._repr_html_()):
        assert "&lt;b&gt;$x$&lt;/b&gt;" in page
        assert "<th>v_Ai (km/s)</th>" in page
    assert "Warning: The kink is strongly damped" in inversion._repr_html_()
    assert "Warning: contrast is set by its prior" in inference._repr_html_()


def test_tables(inversion, inference):
    speeds = [row["alfven_speed_km_s"] for row in inversion.curves]
    assert inversion.to_pandas().alfven_speed_km_s.tolist() == speeds
    assert inversion.to_table()["alfven_speed_km_s"].quantity.to_value("km/s").tolist() == speeds
    row = (
        inference.to_pandas()
        .set_index(["profile", "parameter"])
        .loc["averaged", "alfven_speed_km_s"]
    )
    assert (row["median"], row.unit) == (inference.averaged["alfven_speed_km_s"].median, "km/s")


def test_plots_go_on_the_users_axes(inversion, inference):
    figure = Figure()
    curves, marginals = figure.subplots(2, 2)
    assert inversion.plot(curves) is inference.plot(ax=marginals) is figure
    assert [axes.get_xlabel() for axes in curves] == 2 * ["edge width / $R$"]
    assert curves[1].lines[0].get_ydata()[0] == inversion.curves[0]["alfven_speed_km_s"]
    assert "km" in marginals[0].get_xlabel()
    assert marginals[0].patches[0].get_label() == "averaged"
    assert inversion.plot()._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="matplotlib axes"):
        inversion.plot("left")


def test_a_list_of_results():
    events = [
        Event(f"loop {n}", kink_period=f"{n}00 s", length="90 Mm", contrast=3) for n in (1, 2)
    ]
    results = invert([*events, Event("open", kink_period="100 s", length="90 Mm")], "step")
    assert repr(results).endswith("Events: 2 solved, 1 under-determined.")
    assert results.to_pandas().name.tolist() == ["loop 1", "loop 2", "open"]
    axes = results.plot().axes[0]
    *solved, bounded = (segment[:, 1].tolist() for segment in axes.collections[0].get_segments())
    assert solved == [2 * [result.solutions[0]["alfven_speed_km_s"]] for result in results[:2]]
    assert bounded == results[2].bounds["alfven_speed_km_s"]


def test_the_version_is_the_installed_one():
    assert flareseis.__version__ == metadata.version("flareseis")

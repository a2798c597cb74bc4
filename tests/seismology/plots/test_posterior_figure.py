import io

import numpy as np
import pandas as pd

from flareseis.io.figures import journal_style
from flareseis.seismology.plots.posterior import corner_figure


def test_the_axes_span_every_drawn_profile_and_a_rare_one_is_only_listed():
    counts = {"power": 1000, "sine": 980, "linear": 20}
    scatter = np.random.default_rng(0).lognormal(0, 0.05, (3, 2000))
    samples = pd.DataFrame(
        {
            "profile": np.repeat(list(counts), list(counts.values())),
            "edge_width": np.repeat([10, 0.3, 0.01], list(counts.values())) * scatter[0],
            "contrast": 30 * scatter[1],
            "alfven_speed_km_s": 600 * scatter[2],
        }
    )
    with journal_style():
        figure = corner_figure(samples, r"$\frac$")
        figure.savefig(io.BytesIO())
    corner = figure.axes[6]
    assert 0.2 < corner.get_xlim()[0] < 0.3
    assert 10 < corner.get_xlim()[1] < 13
    assert (corner.get_xscale(), corner.get_yscale()) == ("log", "linear")
    assert corner.get_xlabel() == "edge width / $R$"
    assert "km" in corner.get_ylabel()
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend == ["averaged", "power (50%)", "linear (1%)", "sine (49%)"]
    assert figure.get_suptitle() == r"$\frac$"


def test_a_posterior_of_one_distinct_sample_is_drawn_without_warnings():
    loop = {"profile": "power", "edge_width": 2.0, "contrast": 30.0, "alfven_speed_km_s": 600.0}
    with journal_style():
        figure = corner_figure(pd.DataFrame([loop] * 500))
        figure.savefig(io.BytesIO())
    low, high = figure.axes[6].get_xlim()
    assert low < 2 < high

"""One cold run with the shipped config."""

import html
import re
import subprocess
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from throwaway import ROOT

from common.columns import omega_of

NOT_CONFIRMED = {
    **{f"table1.contrast.mu{mu}": "close" for mu in (1, 4, 6.5, 9, 12, 60)},
    "step.contrast": "close",
    "trapped.omega_real": "close",
    "leaky.omega_real": "close",
    "leaky.omega_imag": "differs",
    "dispersion.any_profile": "holds in part",
    "pulse.fits_match_eigenmodes": "holds in part",
}
MARGINAL = {
    "dispersion.leaky_times_saturate",
    "inversion.thin_boundary_falls_short",
    "pulse.avoids_higher_modes",
    "pulse.trapped_signal_settles",
    "pulse.leaky_signal_settles",
    "kink.low_reynolds_damping_ignores_steepness",
    "kink.low_reynolds_frequency_feels_steepness",
}


def report(paper):
    return (paper / "results/report.html").read_text(encoding="utf-8")


def row(paper, name):
    return re.search(rf'<details id="{name}">.*?</details>', report(paper), re.DOTALL)[0]


def words(page):
    return " ".join(html.unescape(re.sub(r"</?su[bp]>", "", page)).split())


def test_verdicts_have_not_changed(paper):
    verdicts = paper.verdicts()
    assert {k: v for k, v in verdicts.items() if v not in ("reproduced", "holds")} == NOT_CONFIRMED
    assert (len(paper.table("audit/claims")), len(verdicts)) == (33, 85)
    assert set(paper.table("audit/statements").query("marginal").id) == MARGINAL


@pytest.mark.parametrize(
    "name, counterexample",
    [
        ("dispersion.any_profile", "p = 4 to 10"),
        ("inversion.kink_period_near_measured", "For 2 of 5"),
        ("inversion.profile_matters_little", "l/R by 70 %"),
        ("inversion.uncertainty_is_the_profiles", "v_Ai by 38 %"),
        ("kink.plateau", "μ = 1.1 at contrast 20"),
        ("kink.low_reynolds_damping_ignores_steepness", "From Rm = 25.1"),
        ("kink.dispersion_shifts_omega_k", "contrast 1.5 to 2.5"),
        ("kink.steep_edge_tends_to_step", "4 of 4 peaks lie where there is no resistive plateau"),
        ("series.pinning_misleads_when_leaky", "only 5.3 % off"),
    ],
)
def test_a_counterexample_stands_beside_its_verdict(paper, name, counterexample):
    claim = paper.table("audit/statements").set_index("id").loc[name]
    assert counterexample in f"{claim.stops_holding} {claim.extension}"
    assert counterexample.replace("_", "") in words(row(paper, name))


def test_gaps_from_the_print_are_not_ours(paper):
    claims = paper.table("audit/claims")
    assert (claims.uncertainty > 0).all()
    gaps = claims[claims.verdict != "reproduced"]
    assert ((gaps.computed - gaps.published).abs() > 10 * gaps.uncertainty).all()


def test_a_cold_run_is_short_and_ends_with_the_tally_and_where_to_look(paper):
    lines = (paper / "first_run.log").read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 60
    assert lines[-5] == "33 printed numbers: 23 reproduced, 9 close, 1 differs"
    assert lines[-4] == "52 qualitative claims: 50 hold, 2 hold in part, 0 fail"
    assert lines[-1].endswith("results/report.html")
    assert "rule kink_sweep:" in (paper / "results/logs/snakemake.log").read_text("utf-8")


@pytest.mark.parametrize("suffix, signature", [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_twelve_figures(paper, suffix, signature):
    files = sorted((paper / "figures").glob(f"fig[0-9]*.{suffix}"))
    assert [file.name[:6] for file in files] == [f"fig{number:02}_" for number in range(1, 13)]
    assert all(file.read_bytes().startswith(signature) for file in files)


@pytest.mark.parametrize(
    "name",
    [
        "audit/claims",
        "inversion/table1",
        "inversion/step",
        "inversion/two_mode",
        "inversion/layer_ranges",
    ],
)
def test_committed_tables_are_what_the_workflow_computes(paper, name):
    committed, computed = pd.read_csv(ROOT / f"results/{name}.csv"), paper.table(name)
    columns = [column for column in committed if not column.startswith("uncertainty")]
    pd.testing.assert_frame_equal(committed[columns], computed[columns], rtol=1e-6, atol=0)


def test_committed_figures_and_tables_come_out_byte_for_byte(paper):
    """Printed digits and pixels lie far above rounding, so another processor gives the same."""
    pictures = [*(ROOT / "figures").glob("fig*.png"), *(ROOT / "results/audit").iterdir()]
    names = [str(file.relative_to(ROOT)) for file in pictures]
    names += [f"results/inversion/table1.{suffix}" for suffix in ("md", "tex")]
    assert len(names) >= 18
    assert [n for n in names if (paper / n).read_bytes() != (ROOT / n).read_bytes()] == []


def test_table1_says_the_same_in_all_three_forms(paper):
    table = paper.table("inversion/table1")
    for suffix in ("md", "tex"):
        text = (paper / f"results/inversion/table1.{suffix}").read_text(encoding="utf-8")
        mu, contrast, time = np.reshape([*map(float, re.findall(r"\d[\d.]*", text))], (3, -1))
        np.testing.assert_array_equal(mu, table.steepness)
        np.testing.assert_allclose(contrast, table.contrast, atol=0.05)
        np.testing.assert_allclose(time, table.transverse_alfven_time_s, atol=0.005)


def test_the_papers_own_methods_made_the_inversion(paper):
    assert set(paper.table("inversion/two_mode").method) == {"series and resistive"}


def test_plateaus_match_the_ideal_solver(paper):
    sweep, saturated = paper.table("kink/reynolds_sweep"), paper.table("kink/saturated")
    for table in (sweep[sweep.reynolds >= 1e9], saturated):
        resistive, ideal = (omega_of(table[table.method == m]) for m in ("resistive", "shooting"))
        np.testing.assert_allclose(resistive, ideal, rtol=1e-5, equal_nan=False)


def test_no_job_declares_what_it_does_not_use(paper):
    assert paper.unused_declarations() == []


def test_each_number_can_be_followed_to_its_cell_and_its_script(paper, described):
    for claim in paper.table("audit/claims").itertuples():
        assert claim.table in described["rules"][claim.rule]["output"]
        cells = pd.read_csv(paper / claim.table)[claim.column]
        assert np.isclose(cells, claim.computed, rtol=1e-8, atol=0).any()
        assert claim.script == f"workflow/scripts/{claim.rule}.py"
        assert (paper / claim.script).exists()
    opened = words(row(paper, "two_mode.contrast"))
    for source in (
        "Sect. 3.3; Eqs. 3, 7, 8, 9, 11",
        "<code>profile: power</code>",
        "<code>contrast</code>",
        "<code>two_mode_inversion</code>",
        "workflow/scripts/two_mode_inversion.py",
        "again by shooting",
        "two_mode_event.kink_damping_time_s: 250",
        "+0.96 to L",
        "supports 1 of 3 printed digits",
    ):
        assert source in opened
    assert "kink_period_s" not in opened


def test_every_row_of_the_report_opens_to_its_whole_source(paper):
    for name in paper.verdicts():
        terms = " ".join(re.findall(r"<dt>(.*?)</dt>", row(paper, name)))
        pattern = "In the paper Table Rows? Columns? Rule Script Method Second method Settings"
        assert re.match(pattern, terms), name
    assert 'href="#leaky.omega_imag"' in row(paper, "pulse.fits_match_eigenmodes")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.attributes = []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.attributes += attrs

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


def test_report_is_self_contained_and_has_every_claim(paper):
    text = (paper / "results/report.html").read_text(encoding="utf-8")
    page = Page(text)
    assert [source[:22] for source in page.values("src")] == 14 * ["data:image/png;base64,"]
    assert {link.removeprefix("#") for link in page.values("href")} <= set(page.values("id"))
    assert set(paper.verdicts()) <= set(page.values("id"))
    assert "likely cause" in text
    assert "Departures" not in text


def test_the_report_is_an_article_that_opens_with_the_main_result(paper):
    text = report(paper)
    assert re.findall(r"<h2.*?>(.*?)</h2>", text) == [
        *("Abstract", "Method", "Results", "Error budget", "Deviations", "Limits", "Extensions"),
        *("References", "Versions"),
    ]
    abstract = words(text[text.index("<h2") : text.index('<h2 id="method"')])
    assert "The main result stands." in abstract
    assert "μ = 11.8, a density contrast of 28.8 and an Alfvén speed of 653 km/s" in abstract
    assert re.findall(r"<b>Fig\. (\d+)", text) == [str(number) for number in range(1, 13)]


def test_the_report_shows_every_gap_and_speaks_in_words_and_symbols(paper):
    text = report(paper)
    assert text.count("<circle") == 33
    visible = re.sub(r"<(style|code)>.*?</\1>|<[^>]*>", "", text, flags=re.DOTALL)
    assert re.findall(r"\S*(?:_|&lt;|\de[-+]?\d|\bnan\b)\S*", visible) == []
    assert "Table 1, μ = 2.5: contrast ρ<sub>i</sub>/ρ<sub>e</sub>" in text
    bounds = paper.table("audit/claims").set_index("id").uncertainty_is_bound
    assert (bounds.sum(), bounds["step.contrast"], bounds["leaky.omega_imag"]) == (24, True, False)
    assert "≤ 9×10<sup>−7</sup>" in row(paper, "step.contrast")


def test_fig09_has_the_papers_unit_of_frequency(paper):
    sweep = paper.table("kink/reynolds_sweep")
    in_unit = sweep.omega_real_vAi_over_L + 1j * sweep.omega_imag_vAi_over_L
    np.testing.assert_allclose(in_unit, 10 * omega_of(sweep), rtol=1e-8)  # L = 10 R


def test_only_small_final_results_are_committed(paper, tmp_path):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    git = ["git", f"--git-dir={tmp_path}/.git", "ls-files", "--others", "--exclude-standard"]
    kept = paper.run("results", "figures", command=git).split()
    assert {"results/audit/claims.csv", "figures/fig01_profiles.png"} <= set(kept)
    assert not [name for name in kept if name.endswith((".pdf", ".html"))]

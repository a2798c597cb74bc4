"""One cold run with the shipped config."""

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
    **dict.fromkeys(
        (
            "dispersion.any_profile",
            "inversion.profile_matters_little",
            "kink.plateau",
            "kink.low_reynolds_damping_ignores_steepness",
            "kink.low_reynolds_frequency_feels_steepness",
            "kink.dispersion_shifts_omega_k",
            "kink.steep_edge_tends_to_step",
            "series.pinning_misleads_when_leaky",
        ),
        "holds in part",
    ),
    "inversion.kink_period_near_measured": "fails",
    "inversion.uncertainty_is_the_profiles": "fails",
}


def test_verdicts_have_not_changed(paper):
    verdicts = paper.verdicts()
    assert {k: v for k, v in verdicts.items() if v not in ("reproduced", "holds")} == NOT_CONFIRMED
    assert (len(paper.table("audit/claims")), len(verdicts)) == (33, 82)


def test_gaps_from_the_print_are_not_ours(paper):
    claims = paper.table("audit/claims")
    assert (claims.uncertainty > 0).all()
    gaps = claims[claims.verdict != "reproduced"]
    assert ((gaps.computed - gaps.published).abs() > 10 * gaps.uncertainty).all()


def test_a_cold_run_is_short_and_ends_with_the_tally_and_where_to_look(paper):
    lines = (paper / "first_run.log").read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 60
    assert lines[-5] == "33 printed numbers: 23 reproduced, 9 close, 1 differs"
    assert lines[-4] == "49 qualitative claims: 39 hold, 8 hold in part, 2 fail"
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


def test_the_audit_traces_each_number_to_its_rule_and_settings(paper, described):
    for claim in paper.table("audit/claims").itertuples():
        assert claim.table in described["rules"][claim.rule]["output"]
    report = (paper / "results/report.html").read_text(encoding="utf-8")
    row = re.search(r'<tr id="two_mode.contrast">.*?</tr>', report, re.DOTALL)[0]
    assert "Rule <code>two_mode_inversion</code>" in row
    assert "two_mode_event.kink_damping_time_s: 250" in row
    assert "kink_period_s" not in row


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
    assert [source[:22] for source in page.values("src")] == 13 * ["data:image/png;base64,"]
    assert {link.removeprefix("#") for link in page.values("href")} <= set(page.values("id"))
    assert set(paper.verdicts()) <= set(page.values("id"))
    assert "likely cause" in text
    assert "Departures" not in text


def test_the_report_opens_with_every_gap_and_speaks_in_words_and_symbols(paper):
    text = (paper / "results/report.html").read_text(encoding="utf-8")
    assert text[: text.index("<h2")].count("<circle") == 33
    visible = re.sub(r"<(style|code)>.*?</\1>|<[^>]*>", "", text, flags=re.DOTALL)
    assert re.findall(r"\S*_\S*", visible) == []
    assert "Table 1, μ = 2.5: contrast ρ<sub>i</sub>/ρ<sub>e</sub>" in text
    bounds = paper.table("audit/claims").set_index("id").uncertainty_is_bound
    assert (bounds.sum(), bounds["step.contrast"], bounds["leaky.omega_imag"]) == (24, True, False)
    assert "≤ 9e-07" in re.search(r'<tr id="step.contrast">.*?</tr>', text, re.DOTALL)[0]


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

"""One cold run with the shipped config."""

import re
import subprocess
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from throwaway import ROOT, SNAKEMAKE

from flareseis.pipeline.columns import omega_of

NOT_CONFIRMED = {
    **{f"table1.contrast.mu{mu}": "close" for mu in (1, 4, 6.5, 9, 12, 60)},
    "step.contrast": "close",
    "trapped.omega_real": "close",
    "leaky.omega_real": "close",
    "leaky.omega_imag": "differs",
    "inversion.profile_matters_little": "holds in part",
    "kink.low_reynolds_damping_ignores_steepness": "holds in part",
    "kink.dispersion_shifts_omega_k": "holds in part",
    "series.pinning_misleads_when_leaky": "holds in part",
}


def test_verdicts_have_not_changed(paper):
    verdicts = paper.verdicts()
    assert {k: v for k, v in verdicts.items() if v not in ("reproduced", "holds")} == NOT_CONFIRMED
    assert (len(paper.table("audit/claims")), len(verdicts)) == (33, 77)


def test_gaps_from_the_print_are_not_ours(paper):
    claims = paper.table("audit/claims")
    assert (claims.uncertainty > 0).all()
    gaps = claims[claims.verdict != "reproduced"]
    assert ((gaps.computed - gaps.published).abs() > 10 * gaps.uncertainty).all()


def test_run_ends_with_the_tally_and_where_to_look(paper):
    ending = (paper / "first_run.log").read_text(encoding="utf-8").splitlines()[-5:]
    assert ending[0] == "33 printed numbers: 23 reproduced, 9 close, 1 differs"
    assert ending[-1].endswith("results/report.html")


@pytest.mark.parametrize("suffix, signature", [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_twelve_figures(paper, suffix, signature):
    files = sorted((paper / "figures").glob(f"*.{suffix}"))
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
    assert {
        name: order["unused"] for name, order in paper.orders().items() if order["unused"]
    } == {}


def test_every_job_writes_a_benchmark(paper):
    assert {file.stem for file in (paper / "results/benchmarks").iterdir()} == set(paper.orders())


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
    assert [source[:22] for source in page.values("src")] == 12 * ["data:image/png;base64,"]
    assert {link.removeprefix("#") for link in page.values("href")} <= set(page.values("id"))
    assert set(paper.verdicts()) <= set(page.values("id"))
    assert "likely cause" in text
    assert "Departures" not in text


def test_snakemake_report_has_the_captions(paper, tmp_path):
    project = paper.copy(tmp_path / "copy")
    project.run("--report", "snakemake.html", command=SNAKEMAKE)
    assert "Density across the loop" in (project / "snakemake.html").read_text(encoding="utf-8")


def test_lint_is_clean(unbuilt):
    assert "good condition" in unbuilt.run("--lint", command=SNAKEMAKE)


def test_only_small_final_results_are_committed(paper, tmp_path):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    git = ["git", f"--git-dir={tmp_path}/.git", "ls-files", "--others", "--exclude-standard"]
    kept = paper.run("results", "figures", command=git).split()
    assert {"results/audit/claims.csv", "figures/fig01_profiles.png"} <= set(kept)
    assert not [name for name in kept if ".state" in name or name.endswith((".pdf", ".html"))]

"""The README and the manual against a fresh run. The guides' examples have their own tests."""

import re
import shlex

import pytest
import yaml
from throwaway import ROOT

from audit.verdicts import percent
from common.columns import omega_of
from common.markdown import markdown_table
from flareseis import read_events
from flareseis.cli.main import main
from flareseis.pipeline.settings import Settings

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def table_row(*cells):
    return markdown_table(cells, []).splitlines()[0]


def prose(name):
    return " ".join(text(name).split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r'(?:\]\(|src=")([^)"#:]+)[)"#]', text(page))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_readme_has_the_tally_and_the_main_result(paper):
    readme = prose("README.md")
    for line in (paper / "results/audit/tally.txt").read_text().splitlines():
        assert line in readme
    (loop,) = paper.table("inversion/two_mode").query("profile == 'power'").itertuples()
    values = f"μ = {loop.steepness:.1f}, a contrast of {loop.contrast:.1f} and"
    assert f"{values} {loop.alfven_speed_km_s:.0f} km/s" in readme


def test_readme_examples_run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    readme = text("README.md").replace("\\\n", "")
    lines = re.findall(r"^flareseis ((?:fit|infer|invert) .*)", readme, re.MULTILINE)
    fit, *others = (shlex.split(line, comments=True) for line in lines)
    assert main(fit) == 0
    (event,) = read_events("event.csv")
    times = event.sausage_period.value, event.sausage_damping_time.value
    assert "# P = {:.1f} s, tau = {:.1f} s".format(*times) in readme
    assert [main([*command, "--profile=sine"]) for command in others] == [0, 0]
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1])


def test_solver_examples_give_the_values_shown():
    code = re.search(r"```python\n(.*?)```", text("docs/equations.md"), re.DOTALL)[1]
    names = {}
    exec(code, names)
    examples = re.findall(r"^(\w.*\))  # ([\d.]+(?: [-+] [\d.]+j)?)", code, re.MULTILINE)
    assert len(examples) == 6
    for call, shown in examples:
        assert eval(call, names) == pytest.approx(complex(shown.replace(" ", "")), abs=8e-5)


def test_findings_quote_the_results(paper):
    claims, statements = paper.table("audit/claims"), paper.table("audit/statements")
    stated, other = (paper.table(f"time_dependent/leaky_{n}") for n in ("frequency", "alternative"))
    expected = [f"all {len(claims)} numbers", f"{len(statements)} qualitative claims"]
    for method, *pair in zip(stated.method, omega_of(stated), omega_of(other), strict=True):
        cells = (f"{omega.real:.4f} − {-omega.imag:.4f}i" for omega in pair)
        expected.append(f"| {method} | {' | '.join(cells)} |")
    for meaning, ends in paper.table("inversion/layer_ranges").groupby("radius_is"):
        forms = {"steepness": ".3f", "contrast": ".1f", "alfven_speed_km_s": ".0f"}
        cells = ("–".join(format(end, form) for end in ends[key]) for key, form in forms.items())
        expected.append(f"| {meaning} | {' | '.join(cells)} |")
    close = claims[claims.id.str.contains("contrast") & (claims.verdict == "close")]
    expected += [
        f"{close.id.str.startswith('table1').sum()} of the 9 contrasts",
        f"at most {close.difference_percent.abs().max():.2f} %",
        f"we find {claims.set_index('id').computed['trapped.omega_real']:.3f}",
    ]
    for claim in statements.query("verdict != 'holds'").itertuples():
        expected.append(table_row(claim.says, claim.evidence))
    by_id = statements.set_index("id")
    for name in (
        "dispersion.any_profile",
        "dispersion.series_is_cheaper",
        "inversion.thin_boundary_falls_short",
    ):
        expected.append(table_row(by_id.says[name], by_id.evidence[name]))
    limits = text("docs/findings.md").partition("| Where it stops holding |")[2].split("\n\n")[0]
    found = {table_row(claim.says, claim.stops_holding) for claim in statements.itertuples()}
    assert [row for row in limits.splitlines()[2:] if row not in found] == []
    expected += [
        f"for {statements.stops_holding.count()} of the {len(statements)} claims",
        f"For {claims.uncertainty_is_bound.sum()} of the {len(claims)}",
        f"we find {claims.set_index('id').computed['step.contrast']:.2f},",
        by_id.stops_holding["kink.plateau"].removeprefix("There is "),
        f"All {paper.table('inversion/two_mode').has_plateau.sum()} of its two-mode solutions",
    ]
    curve = paper.table("inversion/two_mode_curve")
    assert curve.has_plateau.all()
    expected.append(
        f"μ = {curve.steepness[0]:g}, because the contrast there is {curve.contrast[0]:.0f}"
    )
    eigenvalues = paper.table("kink/border_eigenvalues").query("reynolds in (1e3, 1e4, 1e5)")
    for (steepness, contrast, has_plateau), rows in eigenvalues.groupby(
        ["steepness", "contrast", "has_plateau"]
    ):
        cells = ["yes" if has_plateau else "no", *map(percent, rows.distance)]
        expected.append(f"= {steepness:g}, contrast {contrast:g} | {' | '.join(cells)} |")
    assert [line for line in expected if line not in prose("docs/findings.md")] == []


def test_the_example_configs_are_valid():
    examples = re.findall(r"```yaml\n# my.yaml\n(.*?)```", text("docs/workflow.md"), re.DOTALL)
    schema = ROOT / "workflow/schemas/config.schema.yaml"
    departures = [Settings(schema, yaml.safe_load(example)).departures() for example in examples]
    assert [len(each) for each in departures] == [1, 5]


def test_rule_graph_is_the_workflows(paper, described):
    drawn = {
        (source, target)
        for sources, targets in re.findall(r"(.*) --> (fig\d.*)", text("docs/workflow.md"))
        for source in re.findall(r"\w+", sources)
        for target in re.findall(r"\w+", targets)
    }
    rules = described["rules"]
    real = {
        (source, name)
        for name in rules
        for source in rules
        if name[3:].isdigit() and {*rules[name]["input"]} & {*rules[source]["output"]}
    }
    assert drawn == real
    assert all(name in text("docs/workflow.md") for name in paper.benchmarked_rules())


def test_the_example_rule_and_claim_work(project):
    """Each block under "Adding a rule" and "Adding a claim" names its file in its first line."""
    block = r"```\w+\n# (\S+\.(?:py|smk|yaml))\b.*?\n(.*?)```"
    blocks = re.findall(block, text("docs/workflow.md"), re.DOTALL)
    added = [(name, code) for name, code in blocks if name != "my.yaml"]
    assert len(added) == 4
    for name, code in added:
        with (project / name).open("a", encoding="utf-8") as file:
            file.write(code)
    project.edit("Snakefile", "# Include rules", 'include: "workflow/rules/cutoff.smk"\n# Include')
    assert project.jobs("audit") == ["audit", "step_cutoff"]
    claim = project.table("audit/statements").iloc[-1]
    assert (claim.verdict, claim.rule) == ("holds", "step_cutoff")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_sections_lead_somewhere(page):
    def anchors(file):
        titles = re.findall(r"^#+ (.*)", text(file), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    links = re.findall(r"\]\(([^)#:]*)#([^)]+)\)", text(page))
    assert [x for x in links if x[1] not in anchors(page.parent / x[0] if x[0] else page)] == []

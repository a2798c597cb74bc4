"""The README and the manual against a fresh run. The guides' examples have their own tests."""

import re
import shlex

import pytest
import yaml
from throwaway import ROOT

from audit.verdicts import percent, spread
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


def test_findings_quote_the_numbers(paper):
    claims = paper.table("audit/claims").set_index("id")
    (leaky,) = omega_of(paper.table("time_dependent/leaky_frequency").query("method == 'series'"))
    close = claims[claims.index.str.contains("contrast") & (claims.verdict == "close")]
    speeds = paper.table("inversion/layer_ranges").groupby("radius_is").alfven_speed_km_s
    expected = [
        f"all {len(claims)} numbers",
        f"{leaky.real:.3f} − {-leaky.imag:.3f}i",
        f"{close.index.str.startswith('table1').sum()} of the 9 contrasts",
        f"at most {close.difference_percent.abs().max():.2f} %",
        f"({claims.computed['step.contrast']:.2f} against",
        f"({claims.computed['trapped.omega_real']:.3f} against",
        *("{:.0f} to {:.0f} km/s".format(*ends) for _, ends in speeds),
        f"all {paper.table('inversion/two_mode').has_plateau.sum()} of its two-mode solutions",
    ]
    assert paper.table("inversion/two_mode_curve").has_plateau.all()
    assert [line for line in expected if line not in prose("docs/findings.md")] == []


def test_findings_quote_the_error_budget(paper):
    keys, loops = ["contrast", "alfven_speed_km_s"], paper.table("inversion/two_mode")
    rounding = paper.table("audit/rounding").set_index("id")
    rounded = rounding.rounding_error_percent[["two_mode.contrast", "two_mode.alfven_speed"]] / 100
    others = paper.table("inversion/other_uncertainties")[[f"{key}_spread" for key in keys]]
    for row in ([spread(loops[key]) for key in keys], rounded, *others.to_numpy()):
        assert table_row(*map(percent, row)) in text("docs/findings.md")
    assert f"worth {percent(rounded.iloc[1])} of that speed" in prose("README.md")
    assert set(rounding.supported_digits[rounded.index]) == {1}


def test_findings_quote_the_limits(paper):
    statements = paper.table("audit/statements").set_index("id")
    assert f"{len(statements)} qualitative claims" in prose("docs/findings.md")
    assert f"{statements.marginal.sum()} of those verdicts are marginal" in prose("README.md")
    for name, pattern in {
        "inversion.period_gap_estimates_errors": r"\d+ to \d+ times",
        "inversion.harmonics_can_replace_the_kink": r"\d+ % to \d+ % off",
        "inversion.profile_matters_little": r"(?<=l/R by )\d+ %",
        "kink.plateau": "no plateau .*",
    }.items():
        assert re.search(pattern, statements.stops_holding[name])[0] in prose("docs/findings.md")


def test_the_example_configs_are_valid():
    examples = re.findall(r"```yaml\n# my.yaml\n(.*?)```", text("docs/workflow.md"), re.DOTALL)
    schema = ROOT / "workflow/schemas/config.schema.yaml"
    departures = [Settings(schema, yaml.safe_load(example)).departures() for example in examples]
    assert [len(each) for each in departures] == [0, 5]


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

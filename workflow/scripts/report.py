"""The report: the tally and findings, then the paper section by section."""

import json
import platform
from importlib import metadata
from typing import Any

import pandas as pd

from audit import verdicts
from common.columns import OMEGA_IMAG, OMEGA_REAL
from common.gap_plot import gap_plot
from common.pages import embedded, render
from flareseis.pipeline.formulas import family_of, plain_symbol
from flareseis.pipeline.task import Task, run

# Title, the places whose claims it shows, and its figures.
_SECTIONS = (
    (
        "Profiles and dispersion (Sects. 2–3.1)",
        ("Sect. 2.1", "Sect. 2.2", "Sect. 3", "Sect. 3.1", "Sect. 4"),
        (1, 2),
    ),
    ("An unresolved event (Sect. 3.2)", ("Sect. 3.2", "Table 1"), (3,)),
    ("A resolved two-mode event (Sect. 3.3)", ("Sect. 1", "Sect. 3.3"), (4,)),
    ("Time-dependent runs (Appendix A)", ("App. A",), (5, 6, 7, 8)),
    ("Resistive kink modes (Appendix B)", ("App. B",), (9, 10)),
    ("Two series methods (Appendix C)", ("App. C",), (11, 12)),
)
_PACKAGES = ("flareseis", "numpy", "scipy", "pandas", "matplotlib", "snakemake")


def main(task: Task) -> None:
    numbers, statements = (_claims(task, kind) for kind in ("numbers", "statements"))
    captioned = zip(task.paths("figures"), task.data["captions"], strict=True)
    figures = {
        number: {"number": number, "caption": caption, "image": embedded(file)}
        for number, (file, caption) in enumerate(captioned, start=1)
    }
    placed = {place for _, places, _ in _SECTIONS for place in places}
    elsewhere = tuple({claim["where"] for claim in numbers + statements} - placed)
    sections = [
        {
            "title": title,
            "figures": [figures[number] for number in shown],
            "numbers": [claim for claim in numbers if claim["where"] in places],
            "statements": [claim for claim in statements if claim["where"] in places],
        }
        for title, places, shown in (*_SECTIONS, ("Other claims", elsewhere, ()))
        if places
    ]
    page = render(
        task.path("template"),
        tally=task.path("tally").read_text(encoding="utf-8").splitlines(),
        outdated=task.data["outdated"],
        numbers=numbers,
        statements=statements,
        sections=sections,
        departures={
            key: {name: _setting(departure[name]) for name in ("paper", "here")}
            for key, departure in task.data["departures"].items()
        },
        appendix_a=_appendix_a(task, numbers),
        gap_plot=gap_plot(task.path("gap_template"), numbers),
        plateau=_plateau(task),
        layer_ranges=task.read("layer_ranges").to_dict("records"),
        table1=task.read("table1").to_dict("records"),
        table1_profile=family_of(task, "single_mode_event").name,
        symbol=plain_symbol,
        two_mode=task.read("two_mode").to_dict("records"),
        extras=[file.read_text(encoding="utf-8") for file in task.paths("sections")],
        words=verdicts,
        versions={
            "Python": platform.python_version(),
            **{name: metadata.version(name) for name in _PACKAGES},
        },
    )
    task.write_text("page", page)


def _claims(task: Task, kind: str) -> list[dict[str, Any]]:
    # As text, so that the printed digits survive.
    table = pd.read_csv(task.path(kind), dtype=str, keep_default_na=False)
    settings = {claim["id"]: claim["settings"] for claim in task.data["claims"][kind]}
    return [
        {
            **claim,
            "settings": {k: _setting(v) for k, v in settings[claim["id"]].items()},
        }
        for claim in table.to_dict("records")
    ]


def _appendix_a(task: Task, numbers: list[dict[str, Any]]) -> dict[str, Any] | None:
    """The evidence on the leaky frequency, if the audit finds that it differs from the print."""
    stated, other, early = map(task.read, ("leaky", "alternative", "single_cosine"))
    claims = {claim["id"]: claim for claim in numbers}
    real, imag = claims.get("leaky.omega_real"), claims.get("leaky.omega_imag")
    if not (real and imag and imag["verdict"] == "differs"):
        return None

    def matches(table: pd.DataFrame) -> list[bool]:
        return [
            verdicts.number_verdict(real["published"], row[OMEGA_REAL]) == "reproduced"
            and verdicts.number_verdict(imag["published"], row[OMEGA_IMAG]) == "reproduced"
            for row in table.to_dict("records")
        ]

    rows = pd.concat([stated, other])
    return {
        "printed": (real["published"], imag["published"]),
        "rows": rows.assign(matches=matches(rows)).to_dict("records"),
        "other_kR": other.kR.iloc[0] if all(matches(other)) else None,
        "early_damping": (-early[OMEGA_IMAG].max(), -early[OMEGA_IMAG].min()),
        "early_matches": sum(matches(early)),
        "early_fits": len(early),
    }


def _plateau(task: Task) -> dict[str, Any]:
    """The evidence on where the plateau exists, and on which side the inversion lies."""
    curve, witnesses = task.read("curve").dropna(subset="contrast"), task.read("eigenvalues")
    return {
        "image": embedded(task.path("plateau_figure")),
        "curve": curve.to_dict("records"),
        "reynolds": witnesses.reynolds.unique(),
        "witnesses": [
            rows.to_dict("records")
            for _, rows in witnesses.groupby(["profile", "steepness"], sort=False)
        ],
    }


def _setting(value: Any) -> str:
    rounded = json.loads(json.dumps(value), parse_float=lambda text: f"{float(text):.8g}")
    return json.dumps(rounded).replace('"', "")


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]

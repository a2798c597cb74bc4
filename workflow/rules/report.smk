# results/report.html, the page to read.

# A stage outside the paper has a section if it is up to date, or is about to be.
EXTRAS = [
    job.writes[0]
    for stage in ("beyond", "calibration", "events")
    if (job := plan.jobs.get(f"{stage}_section")) and (job.fresh or stage in sys.argv)
]

plan.add(
    "report",
    "pipeline.report.page:write",
    data={
        "figures": FIGURES,
        "extras": EXTRAS,
        "departures": plan.settings.departures(),
        "settings": {claim["id"]: claim["settings"] for kind in CLAIMS.values() for claim in kind},
    },
    reads=[
        *(figure["file"] for figure in FIGURES),
        *EXTRAS,
        *expand("results/audit/{file}", file=["claims.csv", "statements.csv", "tally.txt"]),
        *expand("results/inversion/{table}.csv", table=["table1", "two_mode", "layer_ranges"]),
        *expand(
            "results/time_dependent/leaky_{part}.csv",
            part=["frequency", "alternative", "single_cosine"],
        ),
    ],
    writes=["results/report.html"],
)

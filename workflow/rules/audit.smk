# The paper's claims against our tables.

from flareseis.pipeline.audit.claims import files_behind, read_claims

with plain_errors():
    CLAIMS = read_claims(
        Path("config/claims.yaml"), PROJECT / "workflow/schemas/claims.schema.yaml", plan
    )

plan.add(
    "audit",
    "pipeline.audit.judge:audit",
    data=CLAIMS,
    reads=files_behind(CLAIMS),
    writes=expand(
        "results/audit/{file}", file=["claims.csv", "statements.csv", "claims.md", "tally.txt"]
    ),
)
for table in ("results/audit/claims.csv", "results/audit/statements.csv"):
    plan.captions[table] = ("Audit", PROJECT / "workflow/report/audit.rst")

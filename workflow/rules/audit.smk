# The paper's claims, and our own, against the tables of the rules above.

from audit.claims import read_claims, tables_behind

CLAIMS_FILE = PROJECT.file("config/claims.yaml")
CLAIMS_SCHEMA = FOLDER / "workflow/schemas/claims.schema.yaml"
with plain_errors():
    CLAIMS = read_claims(CLAIMS_FILE, CLAIMS_SCHEMA, PLANNER, SETTINGS)
    FINDINGS = read_claims(PROJECT.file("config/findings.yaml"), CLAIMS_SCHEMA, PLANNER, SETTINGS)


rule audit:
    input:
        **{table: f"<results>/{table}.csv" for table in tables_behind(CLAIMS)},
        settings=settings("audit", claims=CLAIMS, subject="Guo et al. (2016)"),
    output:
        numbers=report("<results>/audit/claims.csv", "../report/audit.rst", category="Audit"),
        statements=report("<results>/audit/statements.csv", "../report/audit.rst", category="Audit"),
        page="<results>/audit/claims.md",
        tally="<results>/audit/tally.txt",
    log:
        "<logs>/audit.log",
    benchmark:
        "<benchmarks>/audit.tsv"
    params:
        outdated=lambda wildcards, input: PLANNER.out_of_date(input),
    script:
        "../scripts/audit_claims.py"


rule own_audit:
    input:
        **{table: f"<results>/{table}.csv" for table in tables_behind(FINDINGS)},
        settings=settings("own_audit", claims=FINDINGS, subject="our own findings"),
    output:
        numbers="<results>/beyond/audit/claims.csv",
        statements="<results>/beyond/audit/statements.csv",
        page="<results>/beyond/audit/claims.md",
        tally="<results>/beyond/audit/tally.txt",
    log:
        "<logs>/own_audit.log",
    benchmark:
        "<benchmarks>/own_audit.tsv"
    params:
        outdated=lambda wildcards, input: PLANNER.out_of_date(input),
    script:
        "../scripts/audit_claims.py"

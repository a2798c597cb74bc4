"""`make docs`: write the reference pages, and run the guides for their output and pictures."""

import contextlib
import csv
import json
import re
import shutil
import tempfile

from docs.tools.examples import DOCS, guides, refreshed, run_python, write_files
from docs.tools.reference import PAGES

for name, page in PAGES.items():
    (DOCS / name).write_text(page(), encoding="utf-8")

# A run with changed keys names the statements whose verdict would differ from these.
with (DOCS.parent / "results/audit/statements.csv").open(encoding="utf-8") as table:
    verdicts = {row["id"]: row["verdict"] for row in csv.DictReader(table)}
(DOCS.parent / "workflow/report/verdicts.json").write_text(json.dumps(verdicts, indent=1) + "\n")

for guide in guides():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        text = guide.read_text(encoding="utf-8")
        write_files(text)
        guide.write_text(refreshed(text), encoding="utf-8")
        run_python(text)
        for picture in re.findall(r"pictures/([\w.]+)", text):
            shutil.copyfile(picture, DOCS / "pictures" / picture)

"""`make docs`: write the reference pages, and run the guides for their output and pictures."""

import contextlib
import re
import shutil
import tempfile

from docs.tools.examples import DOCS, guides, refreshed, run_python, write_files
from docs.tools.reference import PAGES

for name, page in PAGES.items():
    (DOCS / name).write_text(page(), encoding="utf-8")

for guide in guides():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        text = guide.read_text(encoding="utf-8")
        write_files(text)
        guide.write_text(refreshed(text), encoding="utf-8")
        run_python(text)
        for picture in re.findall(r"pictures/([\w.]+)", text):
            shutil.copyfile(picture, DOCS / "pictures" / picture)

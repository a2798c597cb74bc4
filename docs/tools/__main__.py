"""`make docs`: write the reference pages, and draw the tutorial's pictures by running it."""

import contextlib
import shutil
import tempfile
from pathlib import Path

from docs.tools.examples import DOCS, run_commands, run_python, write_files
from docs.tools.reference import PAGES

for name, page in PAGES.items():
    (DOCS / name).write_text(page(), encoding="utf-8")

tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    write_files(tutorial)
    list(run_commands(tutorial))
    run_python(tutorial)
    for picture in Path().glob("*.png"):
        shutil.copyfile(picture, DOCS / "pictures" / picture.name)

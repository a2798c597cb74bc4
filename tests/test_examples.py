"""Every example of the manual and of the docstrings runs, and gives what is shown."""

import inspect
import re
from pathlib import Path

import pytest

import flareseis
from docs.tools.examples import DOCS, guides, run_commands, run_doctest, run_python, write_files
from docs.tools.reference import PAGES

GUIDES = [page.name for page in guides()]
NUMBER = r"\d[\d.]*(?:e[-+]\d+)?"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def words(text):
    return re.sub(NUMBER, "#", text).split()


def numbers(text):
    return [float(number.rstrip(".")) for number in re.findall(NUMBER, text)]


@pytest.mark.parametrize("name", GUIDES)
def test_a_page_shows_what_its_examples_give(name):
    page = (DOCS / name).read_text("utf-8")
    write_files(page)
    commands = list(run_commands(page))
    for line, shown, printed in commands:
        if line.startswith("infer"):
            # Rounding on another processor can change the samples, and so a last digit.
            assert words(printed) == words(shown)
            assert numbers(printed) == pytest.approx(numbers(shown), rel=0.1)
        else:
            assert printed == shown
    failed, attempted = run_python(page)
    assert (attempted or commands) and not failed
    for picture in re.findall(r"pictures/([\w.]+)", page):
        assert Path(picture).stat().st_size > 10_000


@pytest.mark.parametrize("name", flareseis.__all__)
def test_every_public_name_has_an_example_that_runs_and_real_types(name):
    public = getattr(flareseis, name)
    failed, attempted = run_doctest(inspect.getdoc(public))
    assert attempted and not failed
    if not (inspect.isclass(public) and issubclass(public, Exception)):
        assert not re.search(r"(: |-> )'?(object|Any)\b", str(inspect.signature(public)))


@pytest.mark.parametrize("name", PAGES)
def test_the_reference_is_up_to_date(name):
    assert (DOCS / name).read_text("utf-8") == PAGES[name](), "run `make docs`"

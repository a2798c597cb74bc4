"""The examples of docs/your-own-event.md run, and print what the page shows."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from flareseis.cli.main import main

GUIDE = (Path(__file__).parents[2] / "docs" / "your-own-event.md").read_text(encoding="utf-8")


def blocks(language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", GUIDE, re.DOTALL | re.MULTILINE))


@pytest.fixture(autouse=True)
def folder_with_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("events.csv").write_text(blocks("csv"), encoding="utf-8")


def test_shell_examples(capsys):
    examples = blocks("console").replace("\\\n", "").split("$ flareseis ")[1:]
    assert examples
    for example in examples:
        command, _, shown = example.partition("\n")
        assert main(shlex.split(command)) == 0
        assert capsys.readouterr().out == shown


def test_python_examples():
    test = doctest.DocTestParser().get_doctest(blocks("pycon"), {}, "guide", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed

import re

import pytest

from flareseis.text import file_stem, spreadsheet_text, terminal_text


@pytest.mark.parametrize("name", ["=1+1", "+1+1", "-A1", "@SUM(A1)", " =1", "\tx", "\uff1d1"])
def test_formulas_become_text(name):
    assert spreadsheet_text(name) == "'" + name


def test_ordinary_names_are_untouched():
    name = "2013-05-14 Nançay 野辺山"
    assert spreadsheet_text(name) == terminal_text(name) == name


def test_control_characters_are_shown_as_escapes():
    assert terminal_text("a\x1b[2J\n\u202eb\x9b") == r"a\x1b[2J\n\u202eb\x9b"


def test_file_stems_are_safe_short_and_distinct():
    names = ["a", "A", "a b", "a/b", "../a", "", ".", "CON", "-rf", "野", "辺", "x" * 99, "x" * 98]
    stems = {file_stem(name) for name in names}
    assert len(stems) == len(names)
    assert all(re.fullmatch("[a-z0-9][a-z0-9-]{12,52}", stem) for stem in stems)

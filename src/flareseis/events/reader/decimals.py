"""Settle numbers like 4.000 and 40,000 from the way that a table writes its other numbers."""

from flareseis.events.titles import Column
from flareseis.reader.grid import Row
from flareseis.reader.numerals import decimal_marks


def infer_decimal_marks(
    columns: list[Column], body: list[Row], prefers_point: bool, notes: list[str]
) -> dict[Column, str]:
    """The decimal mark of each column with such numbers, where the column or the table shows it."""
    shown: dict[Column, set[str]] = {column: set() for column in columns}
    doubtful: dict[Column, list[str]] = {}
    for column in columns:
        cells = (row.cell(column.position) for row in body)
        for text in (cell for cell in cells if isinstance(cell, str)):
            for marks in decimal_marks(text):
                if len(marks) == 1:
                    shown[column] |= marks
                elif marks:
                    doubtful.setdefault(column, []).append(text)

    shown_anywhere = set().union(*shown.values())
    if not shown_anywhere:
        texts = [text for group in doubtful.values() for text in group]
        if not prefers_point or not texts or any("," in text for text in texts):
            return {}
        notes.append(f"the point in numbers like {texts[0]!r} is read as a decimal point")
        return dict.fromkeys(doubtful, ".")

    inferred = {}
    for column, texts in doubtful.items():
        marks = shown[column] or shown_anywhere
        if len(marks) == 1:
            inferred[column] = mark = min(marks)
            separator = "." if mark == "," else ","
            if grouped := [text for text in texts if separator in text]:
                notes.append(
                    f"column {column.title!r}: {grouped[0]!r} is read with a thousands separator, "
                    f"since other numbers have {mark!r} as their decimal mark"
                )
    return inferred

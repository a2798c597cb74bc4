"""The tables behind a claim: whether they can be used, and which row holds a number."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from audit.verdicts import UndecidedError

Reader = Callable[[str], pd.DataFrame]


class DamagedError(UndecidedError):
    """A table is missing, or is not what its rule writes."""

    def __init__(self, tables: list[str], fault: str) -> None:
        self.files = [file_of(table) for table in tables]
        super().__init__(f"{' or '.join(self.files)} {fault}")


def file_of(table: str) -> str:
    return f"results/{table}.csv"


def checked(read: Reader, name: str) -> pd.DataFrame:
    try:
        table = read(name)
    except FileNotFoundError:
        raise DamagedError([name], "is missing") from None
    except (OSError, ValueError):
        raise DamagedError([name], "is damaged, and cannot be read as a table") from None
    if table.empty:
        raise DamagedError([name], "has no rows")
    for column in table.select_dtypes(exclude=["number", "bool"]).columns.difference(["profile"]):
        if pd.to_numeric(table[column].astype(str), errors="coerce").notna().mean() > 0.5:
            raise DamagedError([name], "is damaged, with text among its numbers")
    return table


def row_of(number: Mapping[str, Any], table: pd.DataFrame) -> tuple[pd.Series, bool]:
    """A number's row, empty if it has none, and whether the table has just the rows it needs."""
    is_whole = True
    for column, given in number.get("rows", {}).items():
        values = given if isinstance(given, list) else [given]
        if pd.api.types.is_numeric_dtype(table[column]):
            values = [float(value) for value in values]
        table = table[table[column].isin(values)]
        is_whole &= set(table[column]) == set(values)
    if "take" in number:
        table = table.sort_values(number["column"], ascending=number["take"] == "min")
    elif len(table) > 1:
        is_whole = False
    row = table.iloc[0] if len(table) else pd.Series(index=table.columns, dtype=float)
    return row, is_whole and bool(table[number["column"]].notna().all()) and len(table) > 0

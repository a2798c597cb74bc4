"""What a job's function sees: the settings, data and files that its rule declares."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from flareseis.arrays import Real

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Task:
    """`task["series.terms"]` is a setting. Files go by their names in `input:` and `output:`."""

    settings: Mapping[str, Any]
    data: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, Any] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def __getitem__(self, key: str) -> Any:
        self.used.add(key)
        return self.settings[key]

    def values(self, key: str) -> Real:
        """A list setting in rising order, or the points of a {min, max, points} range."""
        setting = self[key]
        if isinstance(setting, dict):
            return np.geomspace(setting["min"], setting["max"], setting["points"])
        return np.sort(np.array(setting, dtype=float))

    def paths(self, name: str) -> list[Path]:
        self.used.add(name)
        files = self.files[name]
        return [Path(files)] if isinstance(files, str) else [Path(file) for file in files]

    def path(self, name: str) -> Path:
        (file,) = self.paths(name)
        return file

    def read(self, name: str) -> "pd.DataFrame":
        return read_table(self.path(name))

    def read_json(self, name: str) -> Any:
        return json.loads(self.path(name).read_bytes())

    def write(self, name: str, table: "pd.DataFrame", digits: int = 11) -> None:
        text = table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
        self.write_text(name, text)

    def write_text(self, name: str, text: str) -> None:
        self.path(name).write_bytes(text.encode())

    def remove_others(self, name: str, pattern: str) -> None:
        """Delete the leftovers of jobs that are gone: other such files beside the named ones."""
        wanted = set(self.paths(name))
        for folder in {file.parent for file in wanted}:
            for file in set(folder.glob(pattern)) - wanted:
                file.unlink()


def read_table(path: Path) -> "pd.DataFrame":
    import pandas as pd

    table = pd.read_csv(path)
    if "profile" in table:  # a formula may be called NA, or True
        table["profile"] = pd.read_csv(path, usecols=["profile"], dtype=str, na_filter=False)
    return table


def task_function(name: str) -> Callable[[Task], None]:
    """The function that "module:name" stands for, within this package."""
    module, attribute = name.split(":")
    return getattr(import_module(f"flareseis.pipeline.{module}"), attribute)

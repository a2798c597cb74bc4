"""What a job's function sees: its declared settings and files, and nothing else."""

import json
import os
from collections.abc import Callable, Collection, Mapping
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
    """`task["series.terms"]` is a setting. Table `a/b` is the file `results/a/b.csv`."""

    settings: Mapping[str, Any]
    data: Any = None
    root: Path = Path()
    reads: Collection[str] = ()
    writes: Collection[str] = ()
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

    def path(self, name: str) -> Path:
        if name not in self.reads and name not in self.writes:
            raise KeyError(f"{name} is not declared by this rule")
        self.used.add(name)
        return self.root / name

    def read(self, table: str) -> "pd.DataFrame":
        import pandas as pd

        return pd.read_csv(self.path(f"results/{table}.csv"))

    def write(self, table: str, frame: "pd.DataFrame", digits: int = 11) -> None:
        text = frame.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
        self.write_text(f"results/{table}.csv", text)

    def read_json(self, name: str) -> Any:
        return json.loads(self.path(name).read_bytes())

    def remove_others(self, pattern: str) -> None:
        """Delete what this job does not read among these files: leftovers of jobs that are gone."""
        wanted = {self.root / name for name in self.reads}
        for file in set(self.root.glob(pattern)) - wanted:
            file.unlink()

    def write_text(self, name: str, text: str) -> None:
        self.path(name).write_bytes(text.encode())


def task_function(name: str) -> Callable[[Task], None]:
    """The function that "module:name" stands for, within flareseis."""
    module, attribute = name.split(":")
    return getattr(import_module(f"flareseis.{module}"), attribute)


def recorded_outputs(receipt: Path) -> dict[str, str] | None:
    """The digests that a receipt vouches for, by file; None if there is no receipt."""
    try:
        return dict(json.loads(receipt.read_bytes())["outputs"])
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (ValueError, KeyError, TypeError):
        return {}  # a damaged receipt vouches for nothing


def write_json(path: Path, content: Any) -> None:
    """In one step, so that no reader ever sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(json.dumps(content, indent=1, allow_nan=False) + "\n")
    draft.replace(path)

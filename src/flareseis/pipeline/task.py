"""What a rule's script sees: the settings, data and files that the rule declares."""

import gc
import json
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError, ModeNotFoundError
from flareseis.pipeline import PACKAGE, locks
from flareseis.pipeline.receipts import LIBRARIES, Recipe, digest

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Task:
    """`task["series.terms"]` is a setting. Files go by their names in `input:` and `output:`."""

    settings: Mapping[str, Any]
    data: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, Any] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    #: The settings behind this job that are not the paper's, each with its `paper` and `here`.
    departures: Mapping[str, Any] = field(default_factory=dict)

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


def run(main: Callable[[Task], None], snakemake: Any) -> None:
    """Call a script's `main` with its task, write the rule's log, and leave the job's receipt."""
    gc.freeze()  # imports leave no garbage, and a short job would spend its time looking for some
    with logged(snakemake):
        settings_file = Path(snakemake.input.settings)
        planned_at, planned = settings_file.stat().st_mtime, json.loads(settings_file.read_bytes())
        recipe, project = Recipe(**planned["recipe"]), Path(planned["project"])
        inputs = {f: digest(Path(f)) for f in snakemake.input if Path(f) != settings_file}
        files = dict([*snakemake.input.items(), *snakemake.output.items()])
        del files["settings"]
        data = recipe.data | dict(snakemake.params.items())
        task = Task(recipe.settings, data, files, departures=recipe.departures)
        for key, value in task.settings.items():
            print(f"{key}: {json.dumps(value, ensure_ascii=False)}")

        main(task)

        if unused := sorted({*task.settings, *files} - task.used):
            print(f"Declared but not used, a cause of needless reruns: {', '.join(unused)}")
        if list(snakemake.output) != recipe.outputs:  # as after `use rule ... with: output:`
            print(f"No receipt is left, as these are not the outputs of the rule {recipe.rule}.")
            return
        code = _imported_code(project, Path(snakemake.scriptdir))
        libraries = [name for name in LIBRARIES if name in sys.modules]
        receipt = recipe.receipt_now(project, [], code, libraries)
        receipt["input"] |= inputs  # as the job found them
        for file in code:
            if (project / file).stat().st_ctime > planned_at:
                print(f"{file} was changed during the run, so the next run repeats this job.")
                receipt["code"][file] = "unknown"
        recipe.leave_receipt(receipt)


@contextmanager
def logged(snakemake: Any) -> Iterator[None]:
    """Send all that is printed to the rule's log. It ends with the time, or a failure's cause."""
    locks.hold(locks.JOB_LOCK)
    started = time.perf_counter()
    with Path(snakemake.log[0] if snakemake.log else os.devnull).open("w", encoding="utf-8") as log:
        print(f"Rule {snakemake.rule}, started {time.strftime('%Y-%m-%d %H:%M:%S')}", file=log)
        try:
            with redirect_stdout(log), redirect_stderr(log):
                yield
        except (InputError, ModeNotFoundError, OSError) as error:
            cause = f"Error: {error}"
        except KeyboardInterrupt:
            cause = "Interrupted."
        except Exception:
            cause = traceback.format_exc()
        else:
            elapsed, in_all = time.perf_counter() - started, time.process_time()
            print(f"Took {elapsed:.2f} s; {in_all:.2f} s of processor time with imports.", file=log)
            return
        print(cause, file=log)
    sys.exit(cause)


def _imported_code(project: Path, scripts: Path) -> list[str]:
    """The script, and the modules of the library and the workflow that it has imported."""
    folders = PACKAGE, project / "workflow", scripts
    roots = {f"{path}{os.sep}" for folder in folders for path in (folder, folder.resolve())}
    files = (vars(module).get("__file__") for module in list(sys.modules.values()) if module)
    ours = [Path(file).resolve() for file in files if file and file.startswith(tuple(roots))]
    return sorted({os.path.relpath(file, project) for file in ours})

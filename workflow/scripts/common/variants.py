"""Which of the paper's rules a variant must run again, and where its files go."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from common.prechecks import NoLoopError
from flareseis.errors import InputError
from flareseis.pipeline.planner import Planner
from flareseis.pipeline.receipts import fingerprint
from flareseis.pipeline.settings import Settings

#: The rules of the figures that are compared, with their titles.
FIGURES = {f"fig{number:02}": f"Fig. {number}" for number in range(1, 13)}
FIGURES["plateau_figure"] = "Where the plateau exists"


@dataclass(frozen=True)
class RuleCopy:
    """One of the paper's rules, with a variant's files. `data` replaces the original's."""

    name: str
    inputs: dict[str, Any]
    outputs: dict[str, Any]
    data: dict[str, Any]


class Variant:
    """`rules` has a copy of each rule that the variant's keys reach, by the original's name."""

    def __init__(self, name: str, planner: Planner, claims_of: Callable[[Settings], Any]) -> None:
        self.name, self.planner, self._claims_of = name, planner, claims_of
        self.settings, baseline = planner.settings.of_variant(name), planner.settings
        self.changes = {key: x for key, x in self.settings.items() if x != baseline[key]}
        self._paper = planner.rules_behind(["audit", *FIGURES])
        self._moved: dict[str, str] = {}  # the variant's own files, by the baseline's
        self.rules: dict[str, RuleCopy] = {}
        for rule in self._paper:  # each after those that it reads from
            if self._reaches(rule):
                self.rules[rule] = self._copy(rule)

    def check(self) -> None:
        """Raise InputError unless it changes something, and only what the paper's stages read."""
        claims = self._claims_of(self.settings)
        read = {key for kind in claims.values() for claim in kind for key in claim["settings"]}
        read |= {key for rule in self._paper for key in self.planner.settings_of(rule)}
        if unread := [key for key in self.changes if key not in read]:
            raise InputError(f"variants.{self.name}: no stage of the paper reads {unread[0]}")
        if list(self.rules) == ["audit"] and claims == self._claims_of(self.planner.settings):
            raise InputError(f"variants.{self.name} changes nothing: it has the baseline's values")

    @cached_property
    def failure(self) -> tuple[str, str] | None:
        """The status and the reason, if no loop was found to fit the variant's measurements."""
        try:
            for copy in self.rules.values():
                self.planner.precheck_if_out_of_date(copy.name)
        except NoLoopError as error:
            return error.status, str(error)
        except InputError as error:
            raise InputError(f"variants.{self.name}: {error}") from None
        return None

    def described(self) -> dict[str, Any]:
        """For the comparison. `unused` are the files that its earlier keys may have left."""
        computed = {} if self.failure else self.rules
        unused = [rule for rule in self._paper if rule not in computed]
        return {
            "name": self.name,
            "changes": {key: [self.planner.settings[key], x] for key, x in self.changes.items()},
            "failure": self.failure,
            "figures": {rule: title for rule, title in FIGURES.items() if rule in computed},
            "unused": [
                str(root / "variants" / self.name / below)
                for rule in unused
                for _, root, below in map(self._split, self.planner.files(rule, "output"))
            ],
        }

    def _reaches(self, rule: str) -> bool:
        """The audit is always made again, since a claim may read any key."""
        planner = self.planner
        differs = planner.settings_of(rule, self.settings) != planner.settings_of(rule)
        reads_changed = any(file in self._moved for file in planner.files(rule, "input"))
        return differs or reads_changed or rule == "audit"

    def _copy(self, rule: str) -> RuleCopy:
        if rule not in self.planner.declared:
            raise InputError(
                f"variants.{self.name} reaches {rule}, which has no settings(...) input"
            )
        for file in self.planner.files(rule, "output"):
            folder, _, below = self._split(file)
            self._moved[file] = f"<{folder}>/variants/{self.name}/{below}"
        original = self.planner.rule(rule)
        inputs = {k: self._own(files) for k, files in original.input.items() if k != "settings"}
        outputs = {name: self._own(files) for name, files in original.output.items()}
        # A cluster passes a rule's name through a shell, so it has letters and digits only.
        is_plain = re.fullmatch(r"\w+", self.name, re.ASCII)
        suffix = self.name if is_plain else fingerprint(self.name)[:8]
        claims = {"claims": lambda wildcards: self._claims_of(self.settings)}
        return RuleCopy(f"{rule}_in_{suffix}", inputs, outputs, claims if rule == "audit" else {})

    def _own(self, files: Any) -> Any:
        """The variant's file where it has one, and else the baseline's."""
        if isinstance(files, list):
            return [self._own(file) for file in files]
        return self._moved.get(files, files)

    def _split(self, file: str) -> tuple[str, Path, Path]:
        """A baseline's file as "results" or "figures", the path of that folder, and the rest."""
        for folder, rule in (("results", "report"), ("figures", "fig01")):
            root = Path(self.planner.files(rule, "output")[0]).parent
            if Path(file).is_relative_to(root):
                return folder, root, Path(file).relative_to(root)
        raise InputError(f"variants.{self.name} reaches {file}, which is not under results/")


def files_to_compare(variants: list[Variant]) -> dict[str, str]:
    """By name: `numbers_0`, `fig04_0` and so on for the first variant, `fig04` for the baseline."""
    if not variants:
        raise InputError("the config names no variant; add one under `variants`")
    files = {}
    for number, variant in enumerate(variants):
        variant.check()
        if variant.failure:
            continue
        for table in ("numbers", "statements"):
            files[f"{table}_{number}"] = variant.rules["audit"].outputs[table]
        for rule in (rule for rule in FIGURES if rule in variant.rules):
            files[rule] = variant.planner.rule(rule).output.figure[0]
            files[f"{rule}_{number}"] = variant.rules[rule].outputs["figure"][0]
    return files

"""Lay a project out in a folder, and keep it in step with the installed release.

The folder gets the workflow, the source that it runs and all that `environment.yml` installs. A
manifest has the digest of each file as it was laid out, which tells an edited file from an old one.
"""

import json
import shutil
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from flareseis.errors import InputError
from flareseis.pipeline import INCLUDE, PACKAGE
from flareseis.pipeline.receipts import digest

_MANIFEST = "workflow/manifest.json"
_PARTS = (
    *("Snakefile", "workflow", "config"),
    *("environment.yml", "requirements.txt", "pyproject.toml", "LICENSE"),
)
_NEVER_REPLACED = ("config/config.yaml", "config/events.csv")
_OWN_RULES_MARK = "# Include rules of your own here."
# Folders of format version 1 have no manifest, and are known by this file.
_VERSION_1_MARK = "workflow/rules/jobs.smk"
_VERSION_1_MANIFEST = Path(__file__).with_name("version_1.json")


def lay_out(folder: Path) -> list[str]:
    """Make or upgrade the folder, and return what its user should be told.

    A file that the user edited stays unless the release has changed it too. It is then set aside,
    or kept if it is under config/.
    """
    if (folder / _MANIFEST).exists():
        before = _read_manifest(folder / _MANIFEST)
    elif (folder / "src/flareseis").is_dir() and (folder / "Snakefile").exists():
        return []  # a checkout, which git keeps up to date
    elif (folder / _VERSION_1_MARK).exists():
        before = _read_manifest(_VERSION_1_MANIFEST)
        _write_manifest(folder, before)
        shutil.rmtree(folder / "results/.state", ignore_errors=True)
    elif folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use for something else; name a new or empty folder")
    else:
        before = {}
        _write_manifest(folder, before)  # so that an interrupted copy can be resumed

    shipped = dict(_shipped_files())
    now = {name: digest(file) for name, file in shipped.items()}
    if now == before:
        return []
    messages = [f"Upgraded {folder} to this release; its config and results are kept."]
    aside = next(path for n in count(1) if not (path := folder / f"set-aside-{n}").exists())
    for name in sorted(now | before):
        file, found = folder / name, digest(folder / name)
        if now.get(name) in (before.get(name), found) or (found and name in _NEVER_REPLACED):
            continue
        if found and found != before.get(name):
            if name.startswith("config/"):
                messages.append(f"Kept your {name}; this release's is {shipped.get(name)}.")
                continue
            (aside / name).parent.mkdir(parents=True, exist_ok=True)
            file.rename(aside / name)
            messages.append(f"Set aside your edited {name} as {aside / name}; it no longer runs.")
        file.unlink(missing_ok=True)
        if name in shipped:
            file.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(shipped[name], file)
    messages += _include_own_rules_again(folder, aside / "Snakefile", shipped.keys() | before)
    _write_manifest(folder, now)
    return messages if before else []


def _include_own_rules_again(folder: Path, set_aside: Path, ours: set[str]) -> list[str]:
    """Carry the user's `include:` lines over from a Snakefile that was set aside."""
    earlier = INCLUDE.findall(set_aside.read_text("utf-8")) if set_aside.exists() else []
    own = [name for name in earlier if name not in ours and (folder / name).exists()]
    if own:
        lines, snakefile = "".join(f'include: "{name}"\n' for name in own), folder / "Snakefile"
        text = snakefile.read_text("utf-8").replace(_OWN_RULES_MARK, lines + _OWN_RULES_MARK)
        snakefile.write_text(text, "utf-8")
    return [f"The new Snakefile includes your {name} again." for name in own]


def _shipped_files() -> Iterator[tuple[str, Path]]:
    # A wheel carries the project inside the package; a checkout has it at the top.
    in_wheel = PACKAGE / "project"
    project = in_wheel if in_wheel.is_dir() else PACKAGE.parent.parent
    tops = {part: project / part for part in _PARTS}
    tops |= {"README.md": Path(__file__).with_name("README.md"), "src/flareseis": PACKAGE}
    for name, top in tops.items():
        for file in sorted(top.rglob("*")) or [top]:
            below = file.relative_to(top)
            skipped = "__pycache__" in below.parts or below.parts[:1] == ("project",)
            if file.is_file() and not skipped and file != project / _MANIFEST:
                yield (name / below).as_posix(), file


def _read_manifest(path: Path) -> dict[str, str | None]:
    try:
        manifest = dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(f"{path} is damaged; make a new folder, and copy config/ to it") from None
    # The upgrade deletes files that are listed, so none may lie outside the folder.
    return {k: v for k, v in manifest.items() if not {"..", "/"} & set(Path(k).parts)}


def _write_manifest(folder: Path, manifest: dict[str, str | None]) -> None:
    (folder / _MANIFEST).parent.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{_MANIFEST}.draft"
    draft.write_text(json.dumps(manifest, indent=1) + "\n")
    draft.replace(folder / _MANIFEST)

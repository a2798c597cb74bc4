"""The package as a wheel, used far from the checkout."""

import os
import subprocess
import sys
import sysconfig

import pytest
from throwaway import ROOT, Project

from flareseis.cli.main import main

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index"]


def build_wheel(source, folder):
    subprocess.run(
        [*PIP, "wheel", *OFFLINE, "--no-build-isolation", "-w", folder, source], check=True
    )
    (wheel,) = folder.glob("flareseis-*.whl")
    return wheel


@pytest.fixture
def installed(tmp_path):
    """The `flareseis` of a new environment, which borrows only the dependencies from this one."""
    venv = tmp_path / "an environment"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    wheel = build_wheel(ROOT, tmp_path)
    subprocess.run([*PIP, "--python", venv, "install", *OFFLINE, wheel], check=True)
    # A plain path: the .pth files there, which point at the checkout, are not read.
    (packages,) = venv.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib") + os.linesep)
    return [venv / "bin/flareseis"]


def test_the_wheel_inverts_and_reproduces(installed, tmp_path):
    home = Project(tmp_path)
    times = "--sausage-period", "4.3s", "--sausage-damping-time", "43s"
    assert "88.1" in home.run("invert", *times, "--profile", "step", command=installed)

    home.run("reproduce", "new folder", "fig01", command=installed)
    folder = Project(tmp_path / "new folder")
    assert (folder / "figures/fig01_profiles.png").exists()
    readme = (folder / "README.md").read_text(encoding="utf-8")
    assert "make reproduce" not in readme and "](" not in readme  # it has no Makefile and no manual
    folder.edit("config/config.yaml", "contrast: 100", "contrast: 50")
    planned = home.run("reproduce", "new folder", "--dry-run", command=installed)
    assert "rule density_profiles:" in planned
    assert (folder / "workflow/templates/report.html").exists()
    plain = [installed[0].with_name("python"), "-m", "snakemake"]
    assert "a space or a shell character" in folder.run("-c1", command=plain, succeeds=False)
    assert not (folder / "src/flareseis/project").exists()
    # What environment.yml installs: requirements.txt, and the folder itself.
    assert (folder / "requirements.txt").read_bytes() == (ROOT / "requirements.txt").read_bytes()
    build_wheel(folder.path, tmp_path / "rebuilt")


def test_reproduce_leaves_a_folder_of_other_files_alone(tmp_path, capsys):
    (tmp_path / "thesis.tex").touch()
    assert main(["reproduce", str(tmp_path)]) == 2
    assert "new or empty folder" in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["thesis.tex"]

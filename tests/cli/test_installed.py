"""The package as a wheel, used far from the checkout."""

import os
import subprocess
import sys
import sysconfig

import pytest
from throwaway import ROOT, Project

from flareseis.cli.main import main


@pytest.fixture
def installed(tmp_path):
    """The `flareseis` of a new environment, which borrows only the dependencies from this one."""
    pip = [sys.executable, "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", "-w", tmp_path, ROOT], check=True
    )
    venv = tmp_path / "venv"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "--python", venv, "install", *offline, wheel], check=True)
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
    folder.edit("config/config.yaml", "contrast: 100", "contrast: 50")
    planned = home.run("reproduce", "new folder", "--dry-run", command=installed)
    assert "rule density_profiles:" in planned
    order = next((folder / "results/.state/report").glob("*.order.json"))
    assert "pipeline/report/page.html" in order.read_text()


def test_reproduce_leaves_a_folder_of_other_files_alone(tmp_path, capsys):
    (tmp_path / "thesis.tex").touch()
    assert main(["reproduce", str(tmp_path)]) == 2
    assert "new or empty folder" in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["thesis.tex"]

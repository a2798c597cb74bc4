import fcntl
import os
import sys

import pytest
from throwaway import SMALL, Project

from flareseis import read_events

# The workers share the cores, so threads within them would only compete.
os.environ.setdefault("OMP_NUM_THREADS", "1")
# Hundreds of subprocesses would each compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def built_once(tmp_path_factory, name, config=None):
    """One whole run, shared by all the workers. Tests that change anything take a copy."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    project = Project(shared / name)
    with (shared / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not project.path.exists():
            Project.fresh(project.path)
            if config:
                (project / "config/config.yaml").write_text(config)
            (project / "first_run.log").write_text(project.run(), encoding="utf-8")
    assert (project / "first_run.log").exists(), f"the {name} workflow run failed"
    return project


@pytest.fixture(scope="session")
def paper(tmp_path_factory):
    return built_once(tmp_path_factory, "paper")


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    return built_once(tmp_path_factory, "small", SMALL)


@pytest.fixture(scope="session")
def described(tmp_path_factory):
    """The shipped workflow's `rules` and `claims`."""
    return Project.fresh(tmp_path_factory.mktemp("described")).describe()


@pytest.fixture
def project(small, tmp_path):
    return small.copy(tmp_path / "project")


@pytest.fixture
def unbuilt(tmp_path):
    return Project.fresh(tmp_path / "a project")


@pytest.fixture(autouse=True)
def no_figures_left_open():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "events.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_events(path, **options)

    return read

"""The shape of the library, as CONTRIBUTING.md draws it, and the import paths that stay open."""

import ast
import pkgutil
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import flareseis

PACKAGE = Path(flareseis.__file__).parent

# From the bottom up. The parts of one layer do not import each other.
LAYERS = [
    {"errors"},
    {"arrays", "text"},
    {"parallel", "quantities"},
    {"io"},
    {"profiles"},
    {"modes"},
    {"events"},
    {"seismology", "timeseries"},
    {"pipeline", "storage"},
    {"cli", "workflow"},
    {"__main__"},
]
LEVELS = {part: level for level, parts in enumerate(LAYERS) for part in parts}

# Inside seismology/, these may import the forward model, and never the other way round.
METHODS = ("seismology.inversion", "seismology.inference")
FORWARD_MODEL = ("loop", "forward", "plasma", "batching", "options", "problem", "messages")

OFFERED_PATHS = [
    *(f"flareseis:{name}" for name in flareseis.__all__),
    "flareseis.profiles:GeneralProfile",
    "flareseis.profiles:Step",
    "flareseis.modes.ideal.solver:cutoff_wavenumber",
    "flareseis.modes.series:series_sausage",
    "flareseis.modes.time_dependent",
    "flareseis.modes.signal_fit",
    "flareseis.modes.resistive.solver:resistive_kink",
    "flareseis.modes.frobenius:iterated_sausage",
    "flareseis.pipeline.task:Task",
    "flareseis.cli.main:main",
]


def module_name(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")


# The package's own __init__.py only looks up the public names, on first use.
TREES = {
    module_name(path): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
}


def imported_modules(tree):
    """Those of the library, whether at the top, in a function or only for annotations."""
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would escape these tests"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    own = [name.removeprefix("flareseis.") for name in names if name.startswith("flareseis.")]
    homes = [flareseis._HOMES.get(name, name) for name in own if not name.startswith("__")]
    return {name if name in TREES else name.rpartition(".")[0] for name in homes}


IMPORTS = {module: imported_modules(tree) for module, tree in TREES.items()}
EDGES = [(module, imported) for module in IMPORTS for imported in IMPORTS[module]]


def part(module):
    return module.partition(".")[0]


def test_every_part_has_its_layer():
    assert set(map(part, TREES)) == set(LEVELS)


def test_a_part_imports_only_from_lower_layers():
    between_parts = [(a, b) for a, b in EDGES if part(a) != part(b)]
    assert between_parts
    assert [(a, b) for a, b in between_parts if LEVELS[part(b)] >= LEVELS[part(a)]] == []


def test_the_forward_model_imports_neither_method():
    imported = set().union(*(IMPORTS[f"seismology.{name}"] for name in FORWARD_MODEL))
    assert [name for name in imported if name.startswith(METHODS)] == []


def test_no_modules_import_each_other_in_a_circle():
    try:
        TopologicalSorter(IMPORTS).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))


def test_no_two_public_classes_share_a_name():
    homes = defaultdict(list)
    for module, tree in TREES.items():
        for node in tree.body:
            is_public_class = isinstance(node, ast.ClassDef) and not node.name.startswith("_")
            if is_public_class and part(module) != "modes":
                homes[node.name].append(module)
    assert "Event" in homes
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


@pytest.mark.parametrize("path", OFFERED_PATHS)
def test_each_path_that_the_manual_has_offered_imports(path):
    found = pkgutil.resolve_name(path)
    assert found.__name__.endswith(path.rpartition(":")[2])


def test_the_rules_of_the_first_release_are_told_how_to_upgrade():
    with pytest.raises(SystemExit, match="flareseis reproduce"):
        pkgutil.resolve_name("flareseis.workflow")

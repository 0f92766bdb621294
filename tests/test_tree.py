"""What import-linter cannot say about the tree, and the table of old paths."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module

import grimp
import pytest

from fleetplug import old_paths
from tests.processes import ROOT

PACKAGES = ["fleetplug", "records", "sites", "fleet", "programming", "dispatch", "staff"]


@pytest.fixture(scope="module")
def graph():
    return grimp.build_graph(*PACKAGES, exclude_type_checking_imports=True, cache_dir=None)


@pytest.mark.parametrize("package", ["fleet", "programming"])
def test_few_modules_lie_loose(package):
    assert len(list((ROOT / package).glob("*.py"))) <= 12


def test_imports_form_no_circle_outside_the_model_packages(graph):
    def node(module):
        parts = module.split(".")
        return ".".join(parts[:2]) if parts[1:2] == ["models"] else module

    order = TopologicalSorter()
    for module in graph.modules - {"fleetplug.old_paths"}:
        imported = map(node, graph.find_modules_directly_imported_by(module))
        order.add(node(module), *set(imported) - {node(module)})
    assert len(list(order.static_order())) > 400  # It raises on a circle, and names it.


def test_old_paths_give_the_very_same_objects(db):
    for old, new in old_paths.MODULES.items():
        assert import_module(old) is import_module(new)
    for module, names in old_paths.NAMES.items():
        for name, place in names.items():
            found, (path, _, new) = getattr(import_module(module), name), place.partition(":")
            assert not path or found is getattr(import_module(path), new or name)


def test_the_project_itself_uses_no_old_path():
    old = {*old_paths.MODULES, *(f"{m}.{x}" for m, names in old_paths.NAMES.items() for x in names)}
    used = {
        path
        for package in PACKAGES
        for file in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.ImportFrom)
        for path in (node.module, *(f"{node.module}.{each.name}" for each in node.names))
    }
    assert not used & old


def test_a_released_script_still_needs_no_django():
    script = """
import sys
from fleet import catalog, tones
from programming.drivers import DriverError, esp
from programming.drivers.esp.layoutfile import reference
from programming.drivers.port import PortSettings
from programming.procedure import Known
import programming.simulators.esp
assert catalog.find("ESP520").family is catalog.Family.ESP and "django" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)

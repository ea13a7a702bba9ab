"""No stale kernel runs after a change to the source."""

import ast
import shutil
import sys

import pytest
from numba.core.dispatcher import Dispatcher

import solver
from solver.compiling.sources import kernel_digest
from tests.support.lines import ROOT


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "solver", tmp_path / "solver", ignore=shutil.ignore_patterns("__pycache__"))


def counts(package, path):
    before, text = kernel_digest(package), path.read_text()
    path.write_text(f"{text}\nA_CONSTANT = 1\n")
    is_counted = kernel_digest(package) != before
    path.write_text(text)
    return is_counted


def test_every_module_that_a_kernels_file_imports_counts(package):
    """The kernels are found in the running program, and their imports by Python's own parser."""
    solver.warm_up()
    modules = {name: module for name, module in list(sys.modules.items()) if name.startswith("solver.")}
    kernels = [one for module in modules.values() for one in vars(module).values() if isinstance(one, Dispatcher)]
    homes = {kernel.py_func.__module__ for kernel in kernels}
    for home in list(homes):
        for node in ast.walk(ast.parse((ROOT / modules[home].__file__).read_text())):
            if isinstance(node, ast.ImportFrom):
                homes |= {node.module, *(f"{node.module}.{one.name}" for one in node.names)} & modules.keys()
    assert "solver.terms.definitions" in homes
    paths = [package / modules[home].__file__.rpartition("/solver/")[2] for home in homes]
    assert [path.name for path in paths if not counts(package, path)] == []


def test_a_module_counts_by_what_imports_it_and_not_by_its_words(package):
    (package / "far.py").write_text("FIRST, SECOND = range(2)\n")
    (package / "near.py").write_text("from solver import (\n    far,\n)\n")
    (package / "prose.py").write_text('"""About numba and its kernels."""\n')
    (package / "fast.py").write_text("import solver.near as near\nfrom solver.compiling.jit import kernel\n")
    assert counts(package, package / "far.py") and not counts(package, package / "prose.py")

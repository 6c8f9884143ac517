"""The architecture's two rules: imports go one way, and the command line starts light."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import qaptheory

LAYERS = [
    "runtime",
    "problem",
    "solvers",
    "geometry",
    "claims",
    "paper",
    "studies",
    "report",
    "cli",
]


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_imports_only_from_those_before_it(layer):
    later = tuple(f"qaptheory.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    for path in (Path(qaptheory.__file__).parent / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                assert not any((prefix + name.name).startswith(later) for name in node.names), path


def test_help_loads_no_heavy_library():
    script = "import sys; from qaptheory.cli.app import run; run(['--help']); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert not {"numpy", "scipy", "numba", "sympy", "matplotlib"} & set(printed.split())

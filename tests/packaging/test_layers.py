"""Imports go one way."""

import re

import pytest

from tests.support.lines import ROOT

# Each may import only those before it.
LAYERS = [
    *(f"solver.{name}" for name in ("schema", "clock", "rules", "plant", "orders", "request", "line", "auto")),
    *(f"app.{name}" for name in ("store", "bodies", "planning", "formats", "lines", "views", "api")),
    "worker",
]


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_no_layer_imports_a_later_one(layer):
    path = ROOT / layer.replace(".", "/")
    files = list(path.rglob("*.py")) or [path.with_suffix(".py")]
    later = "|".join(LAYERS[LAYERS.index(layer) + 1 :])
    assert [file.name for file in files if re.search(rf"^\s*(from|import) ({later})\b", file.read_text(), re.M)] == []

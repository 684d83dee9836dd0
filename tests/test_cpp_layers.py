"""Each folder of the C++ includes only from those below it."""

import re

import pytest
from helpers.support import ROOT

CPP = ROOT / "cpp"
# Lowest first.
LAYERS = [
    "util",
    "strategy",
    "algebra",
    "geometry",
    "calculus",
    "network",
    "search",
    "sat",
    "numbers",
    "endpoints",
    "local_search",
    "solver",
    "clingo",
    "bindings",
]


def test_every_folder_has_its_place():
    assert {path.name for path in CPP.iterdir()} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_includes_point_one_way(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    upward = [
        (path.name, included)
        for path in (CPP / layer).rglob("*.[ch]pp")
        for included in re.findall(r'#\s*include\s*"(.+?)"', path.read_text(encoding="utf-8"))
        if included.split("/")[0] not in allowed
    ]
    assert upward == []

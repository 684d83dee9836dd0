"""The core without special instructions, as it runs on an older processor."""

import os

from helpers.support import ROOT, python


def test_the_portable_path_through_clingo():
    tests = [
        f"{ROOT}/tests/asp/test_engines.py::test_answer_sets[{name}]" for name in ("rcc8", "allen")
    ]
    result = python("-m", "pytest", *tests, env={**os.environ, "QCPROP_PORTABLE": "1"})
    assert "2 passed" in result.stdout

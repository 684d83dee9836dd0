"""Where qcprop goes beyond clingo's public API: hooks on a control, and private names."""

import gc
import weakref

import clingo
import pytest
from helpers.support import models, python

import qcprop


def test_attach_keeps_the_callers_own_wrapper_and_leaves_other_controls_alone():
    calls = []
    control = clingo.Control(["0"])
    ground = control.ground

    def recording(parts, context=None):
        calls.append([name for name, _ in parts])
        ground(parts, context)

    control.ground = recording
    qcprop.attach(control, {"t": "point", "s": "rcc5"})
    control.add("element((s;t),1..2).")
    control.ground(parts=iter([("base", [])]), context=None)
    assert calls == [["base"]]
    assert len(models(control)) == 3 * 5
    other = clingo.Control()
    other.add("constraint(1,unknown,2).")
    other.ground([("base", [])])
    assert models(other) == [{"constraint(1,unknown,2)"}]


@pytest.mark.parametrize("engine", ["gen0", "gen3", "native"])
def test_a_control_is_freed_without_the_garbage_collector(engine):
    gc.disable()
    try:
        control = clingo.Control()
        qcprop.attach(control, "point", engine)
        control.ground([("base", [])])
        reference = weakref.ref(control)
        del control
        assert reference() is None
    finally:
        gc.enable()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("clingo.__version__ = '5.9.0'", "needs clingo 5.8, but found 5.9.0"),
        ("del clingo._internal._handle_error", "lacks internals that qcprop needs"),
    ],
)
def test_an_unsupported_clingo_is_named(change, message):
    script = (
        f"import clingo, clingo.ast, runpy\n{change}\nrunpy.run_module('qcprop', None, '__main__')"
    )
    result = python("-c", script, "solve", "-C", "point", input="element(1).")
    assert result.returncode not in (0, 10, 20, 30)
    assert message in result.stderr
    assert "Traceback" not in result.stderr

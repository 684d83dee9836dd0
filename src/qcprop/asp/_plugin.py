"""Registers a propagator from the `#script (python)` block of an encoded program."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from types import FrameType
from typing import Any, NoReturn

import clingo

from qcprop._errors import QcpropError
from qcprop.asp._attach import Attachment, attachment_of
from qcprop.asp._engines import find_engine
from qcprop.asp._steps import Part


def load_plugin(namespace: dict[str, Any], engine: str = "native") -> None:
    """What the script block of `encode` calls, with its ``globals()``.

    It defines ``qcprop_register(control)`` there. A script with its own ``main`` calls that
    before it grounds.
    """
    chosen = find_engine(engine)

    def register(control: clingo.Control) -> None:
        # The script may be running inside a call of clingo's, which is no time to add to the
        # program or to register anything; the first grounding is.
        if "_qcprop_plugin" in vars(control):
            return
        attachment = None if attachment_of(control) else Attachment(control, None, chosen)
        ground = vars(control)["ground"]
        pending = [control]

        def first_ground(parts: Sequence[Part] = (("base", ()),), context: Any = None) -> None:
            if pending:
                running = pending.pop()
                if attachment is not None:
                    attachment._register(running)
                running.add("base", [], "_qc_registered.")
            ground(parts, context)

        vars(control).update(_qcprop_plugin=True, ground=first_ground)

    own_main = namespace.get("main")

    def main(control: clingo.Control) -> None:
        register(control)
        if own_main is not None:
            own_main(control)
        else:
            control.ground([("base", [])])
            control.solve()

    namespace.update(qcprop_register=register, qcprop_unregistered=_unregistered)
    if (control := _running_control()) is not None:
        register(control)
    else:
        namespace["main"] = main


def _running_control() -> clingo.Control | None:
    """The control that is loading the script. `python -m clingo` never calls `main`."""
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        for value in frame.f_locals.values():
            if isinstance(value, clingo.Control):
                return value
        frame = frame.f_back
    return None


def _unregistered(_: clingo.Symbol) -> NoReturn:
    raise QcpropError(
        "qcprop's propagator is not registered, so answers would ignore the table; "
        "call qcprop_register(control) in main before grounding"
    )

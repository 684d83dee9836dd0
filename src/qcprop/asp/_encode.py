"""A program for stock clingo."""

from __future__ import annotations

from qcprop.asp._engines import find_engine
from qcprop.asp._rules import base_rules, rule_files
from qcprop.calculus._builtin import load_calculus
from qcprop.calculus._calculus import Calculus
from qcprop.formats._terms import string_term


def encode(calculus: str | Calculus | None, engine: str = "native") -> str:
    """The rules of an engine, as a program to give to stock clingo beside one's own.

    A grounded engine's program needs no qcprop. That of a propagator loads it from a Python
    script, and stops with an error if the propagator cannot be registered. With no calculus,
    the other program must hold ``relation/1`` and ``table/3``.
    """
    chosen = find_engine(engine)
    loaded = None if calculus is None else load_calculus(calculus)
    about = "the program's calculus" if loaded is None else string_term(loaded.name)
    parts = [f"% qcprop: engine {engine} for {about}.\n", base_rules(loaded, chosen)]
    if chosen.propagates:
        script = f"import qcprop\nqcprop.load_plugin(globals(), engine={engine!r})"
        parts += [f"#script (python)\n{script}\n#end.\n", rule_files("plugin")]
    else:
        parts.append(rule_files("faults"))
    return "\n".join(parts)

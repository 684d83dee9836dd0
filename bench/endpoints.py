"""The peer for `repair`: clingo-dl, with the ends of intervals as difference constraints.

python bench/endpoints.py SECONDS FILES      prints each network's optimum, or ?
"""

from __future__ import annotations

import sys
import time
from typing import Any

import clingo
from clingo import ast
from clingodl import ClingoDLTheory

import qcprop

# How the start and end of x compare with those of y: (s, s), (s, e), (e, s), (e, e).
_SIGNS = dict(
    zip(
        qcprop.load_calculus("allen").relations,
        [
            "=<>=",
            "<<<<",
            ">>>>",
            "<<=<",
            ">=>>",
            "<<><",
            "><>>",
            "=<><",
            "=<>>",
            "><><",
            "<<>>",
            "><>=",
            "<<>=",
        ],
        strict=True,
    )
)
_RULES = """
&diff { s(X) - e(X) } <= -1 :- element(X).
{ drop(I) } :- row(I,_,_).
:~ drop(I). [1,I]
{ holds(I,R) : option(I,R) } = 1 :- row(I,_,_), not drop(I), option(I,_).
&diff { P - Q } <= -1 :- less(P,Q).
&diff { P - Q } <= 0 :- at_most(P,Q).
#show.
"""


def _program(network: qcprop.Network) -> str:
    """A label that is a conjunction of comparisons needs no choice among its relations."""
    number = {name: i for i, name in enumerate(network.elements)}
    lines = [_RULES, f"element(0..{len(number) - 1})."]
    for i, c in enumerate(network.constraints):
        x, y = number[c.x], number[c.y]
        ends = [(f"{p}({x})", f"{q}({y})") for p in "se" for q in "se"]
        shared = [{_SIGNS[r][place] for r in c.relations} for place in range(4)]
        cases = {f"not drop({i})": shared}
        fitting = (r for r, signs in _SIGNS.items() if all(map(set.__contains__, shared, signs)))
        if {"<", ">"} in shared or len(list(fitting)) > len(c.relations):
            cases |= {f"holds({i},{r})": list(map(set, _SIGNS[r])) for r in c.relations}
            lines += [f"option({i},{r})." for r in c.relations]
        lines.append(f"row({i},{x},{y}).")
        for body, allowed in cases.items():
            for (p, q), signs in zip(ends, allowed, strict=True):
                head = "at_most" if "=" in signs else "less"
                lines += [f"{head}({p},{q}) :- {body}."] * (">" not in signs)
                lines += [f"{head}({q},{p}) :- {body}."] * ("<" not in signs)
    return "\n".join(lines)


def optimum(network: qcprop.Network, seconds: float) -> int | None:
    end, theory = time.monotonic() + seconds, ClingoDLTheory()
    control = clingo.Control(["--opt-strategy=usc", "--warn=none"])
    theory.register(control)
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(_RULES, lambda statement: theory.rewrite_ast(statement, builder.add))
    control.add(_program(network).removeprefix(_RULES))
    control.ground([("base", [])])
    theory.prepare(control)
    costs: list[Any] = []
    with control.solve(async_=True, on_model=lambda model: costs.append(model.cost)) as handle:
        return sum(costs[-1]) if handle.wait(max(end - time.monotonic(), 0)) else None


if __name__ == "__main__":
    for path in sys.argv[2:]:
        for one in qcprop.read_networks(path, "allen"):
            print("?" if (cost := optimum(one, float(sys.argv[1]))) is None else cost, flush=True)

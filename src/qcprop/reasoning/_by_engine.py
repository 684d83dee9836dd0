"""Puts questions about a network to clingo."""

from __future__ import annotations

from collections.abc import Callable

import clingo

from qcprop._limit import Deadline
from qcprop._network import Network, Scenario
from qcprop.asp._attach import attach
from qcprop.calculus._calculus import bits
from qcprop.syntax._terms import term


def solve(
    control: clingo.Control, deadline: Deadline, on_model: Callable[[clingo.Model], None]
) -> clingo.SolveResult:
    """Solves in another thread, so that this one can heed the deadline and Ctrl-C."""
    deadline.poll()
    with control.solve(on_model=on_model, async_=True) as handle:
        while not handle.wait(0.05):
            deadline.poll()
        result: clingo.SolveResult = handle.get()
        return result


def find_scenario(network: Network, engine: str, deadline: Deadline) -> Scenario | None:
    calculus = network.calculus
    control = clingo.Control(["--warn=none"])
    attach(control, calculus, engine)
    terms = list(map(term, calculus.relations))
    lines = [f"element(0..{len(network._numbers) - 1}).", "#show."]
    for (x, y), label in network._without_default()._by_pair().items():
        lines += [f"constraint({x},{terms[r]},{y})." for r in bits(label)] or [":- #true."]
    lines += [f"_qc_number({relation},{r})." for r, relation in enumerate(terms)]
    pairs = "X < Y" if calculus._unique_converses else "X != Y"
    lines.append(f"#show (X,Y,N) : true(X,R,Y), {pairs}, _qc_number(R,N).")
    control.add("\n".join(lines))
    control.ground([("base", [])])
    shown: list[clingo.Symbol] = []
    if not solve(control, deadline, lambda m: shown.extend(m.symbols(shown=True))).satisfiable:
        return None
    scenario = Scenario(calculus, elements=network.elements, name=network.name)
    for x, y, r in sorted([part.number for part in symbol.arguments] for symbol in shown):
        scenario._append(x, 1 << r, y)
    return scenario

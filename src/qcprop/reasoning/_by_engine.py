"""Puts questions about a network to clingo."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import permutations
from typing import Any

import clingo

from qcprop._limit import Deadline
from qcprop._network import Network, Scenario
from qcprop.asp._attach import attach
from qcprop.calculus._calculus import bits
from qcprop.syntax._terms import term


def solve(control: clingo.Control, deadline: Deadline, **callbacks: Any) -> clingo.SolveResult:
    """Solves in another thread, so that this one can heed the deadline and Ctrl-C."""
    deadline.poll()
    with control.solve(async_=True, **callbacks) as handle:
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
    listed = "X < Y" if calculus._unique_converses else "X != Y"
    lines.append(f"#show (X,Y,N) : true(X,R,Y), {listed}, _qc_number(R,N).")
    control.add("\n".join(lines))
    control.ground([("base", [])])
    shown: list[clingo.Symbol] = []
    if not solve(
        control, deadline, on_model=lambda m: shown.extend(m.symbols(shown=True))
    ).satisfiable:
        return None
    scenario = Scenario(calculus, elements=network.elements, name=network.name)
    for x, y, r in sorted([part.number for part in symbol.arguments] for symbol in shown):
        scenario._append(x, 1 << r, y)
    return scenario


def cheapest_drops(
    network: Network,
    rows: Sequence[int],
    conflicts: Sequence[Sequence[int]],
    weights: Mapping[int, int],
    deadline: Deadline,
    on_bound: Callable[[int], None],
) -> set[int]:
    """The cheapest rows to drop so that each conflict loses one and the other `rows` can hold."""
    control = clingo.Control(["--warn=none", "--opt-strategy=usc"])
    soft = {row for listed in (rows, *conflicts) for row in listed if row in weights}
    lines = [f"{{ drop({row}) }}. :~ drop({row}). [{weights[row]},{row}]" for row in sorted(soft)]
    lines += [":- " + ", ".join(f"not drop({r})" for r in conflict) + "." for conflict in conflicts]
    if rows:
        attach(control, network.calculus, pairs="mentioned")
        lines += _soft_constraints(network, rows)
    control.add("\n".join([*lines, "#show drop/1."]))
    control.ground([("base", [])])
    found: list[Sequence[clingo.Symbol]] = []
    solve(
        control,
        deadline,
        on_model=lambda model: found.append(model.symbols(shown=True)),
        on_unsat=lambda lower: on_bound(lower[0]),
    )
    return {atom.arguments[0].number for atom in found[-1]}


def _soft_constraints(network: Network, rows: Sequence[int]) -> Iterator[str]:
    calculus, given = network.calculus, network._by_pair()
    terms = list(map(term, calculus.relations))
    listed = [(row, network._xs[row], network._labels[row], network._ys[row]) for row in rows]
    elements = sorted({end for _, x, _, y in listed for end in (x, y)})
    for x, y in permutations(elements, 2) if network._has_default() else ():
        if (x, y) not in given and (y, x) not in given:
            listed.append((-1, x, network._default, y))
    yield from (f"element({x})." for x in elements)
    for row, x, label, y in listed:
        if x != y:  # a self loop that cannot hold is a conflict by itself
            yield f"pair({x},{y})."
            for r in bits(calculus._universal & ~label):
                yield f":- true({x},{terms[r]},{y}), not drop({row})."

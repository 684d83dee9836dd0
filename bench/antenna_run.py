"""Solves an antenna program once, and prints as JSON how long each stage took, and the verdict.

Usage: antenna_run.py FILE...    The plan is checked here, without the propagator.
"""

from __future__ import annotations

import json
import sys
import time
from collections import defaultdict
from itertools import permutations, product

import clingo

import qcprop

_Scenario = dict[tuple[str, str], str]


def main(files: list[str]) -> None:
    control = clingo.Control()
    qcprop.attach(control, "rcc5")
    for file in files:
        control.load(file)
    started = time.process_time()
    control.ground([("base", [])])
    grounded = time.process_time()
    with control.solve(yield_=True) as handle:
        prepared = time.process_time()
        model = handle.model()
        solved = time.process_time()
        if model is not None:
            _check(list(model.symbols(atoms=True)))
    report = {
        "grounding": grounded - started,
        "preparation": prepared - grounded,
        "search": solved - prepared,
        "satisfiable": model is not None,
    }
    print(json.dumps(report))


def _check(atoms: list[clingo.Symbol]) -> None:
    rows: dict[str, list[list[str]]] = defaultdict(list)
    for atom in atoms:
        if atom.name in ("element", "constraint", "true", "uses"):
            rows[atom.name].append(list(map(str, atom.arguments)))
    sites = [x for (x,) in rows["element"]]
    scenario = {(x, y): relation for x, relation, y in rows["true"] if x != y}
    bands = {row[0]: row[1] for row in rows["uses"]}
    _demand(len(rows["uses"]) == len(bands) == len(sites), "one band for each site")
    _demand(scenario.keys() == set(permutations(sites, 2)), "a relation for each pair")
    _demand(all(scenario[x, y] == r for x, r, y in rows["constraint"]), "the known relations")
    apart = (relation == "dr" for (x, y), relation in scenario.items() if bands[x] == bands[y])
    _demand(all(apart), "no overlap on one band")
    _demand(_obeys_table(sites, scenario), "the composition table")


def _obeys_table(sites: list[str], scenario: _Scenario) -> bool:
    calculus = qcprop.load_calculus("rcc5")
    cells = {(r, s): calculus.compose([r], [s]) for r, s in product(calculus.relations, repeat=2)}
    # By site and relation: the sites to which it has that relation, with a bit for each.
    related: dict[tuple[str, str], int] = defaultdict(int)
    bit = {x: 1 << number for number, x in enumerate(sites)}
    for (x, y), relation in scenario.items():
        related[x, relation] |= bit[y]
    for x in sites:
        related[x, "eq"] |= bit[x]
    return not any(
        related[y, s] & ~sum(related[x, t] for t in cells[r, s])
        for (x, y), r in scenario.items()
        for s in calculus.relations
    )


def _demand(holds: bool, what: str) -> None:
    if not holds:
        raise AssertionError(f"the answer fails this check: {what}")


if __name__ == "__main__":
    main(sys.argv[1:])

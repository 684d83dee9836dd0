"""The meaning of a network, by brute force. It shares no reasoning with qcprop."""

from functools import cache
from itertools import combinations, count, permutations


@cache
def _tables(calculus):
    names = calculus.relations
    cells = {(r, s): set(calculus.compose([r], [s])) for r in names for s in names}
    return cells, {r: calculus.converse([r]) for r in names}


def _triangle_holds(cells, scenario, corners):
    return all(
        scenario[x, z] in cells[scenario[x, y], scenario[y, z]] for x, y, z in permutations(corners)
    )


def scenarios(calculus, elements, constraints):
    """Yields each scenario as {(x, y): relation}. Constraints are (x, relations, y)."""
    cells, converses = _tables(calculus)
    elements = list(elements)
    allowed = {pair: set(calculus.relations) for pair in permutations(elements, 2)}
    for x, relations, y in constraints:
        if x != y:
            allowed[x, y] &= set(relations)
        elif calculus.identity not in relations:
            return
    pairs = [(i, j) for j in range(len(elements)) for i in range(j)]
    options = {
        (x, y): [(r, s) for r in sorted(allowed[x, y]) for s in converses[r] if s in allowed[y, x]]
        for x, y in combinations(elements, 2)
    }
    scenario = {}

    def extend(done):
        if done == len(pairs):
            yield dict(scenario)
            return
        i, j = pairs[done]
        x, y = elements[i], elements[j]
        for r, s in options[x, y]:
            scenario[x, y], scenario[y, x] = r, s
            if all(_triangle_holds(cells, scenario, (x, y, z)) for z in elements[:i]):
                yield from extend(done + 1)

    if all(options.values()):
        yield from extend(0)


def consistent(calculus, elements, constraints):
    return next(scenarios(calculus, elements, constraints), None) is not None


def is_scenario(calculus, elements, constraints, scenario):
    cells, converses = _tables(calculus)
    return (
        scenario.keys() == set(permutations(elements, 2))
        and all(scenario[y, x] in converses[r] for (x, y), r in scenario.items())
        and all(scenario.get((x, y), calculus.identity) in label for x, label, y in constraints)
        and all(_triangle_holds(cells, scenario, corners) for corners in combinations(elements, 3))
    )


def consistent_by_sat(network):
    """Past brute force: a variable for each relation of each pair, for CaDiCaL in python-sat.

    The calculus must have unique converses and the cycle law, and the network no default.
    """
    from pysat.solvers import Cadical153

    cells, converses = _tables(network.calculus)
    relations = network.calculus.relations
    numbers = count(1)
    variables = {}
    with Cadical153() as solver:
        for x, y in combinations(network.elements, 2):
            for r in relations:
                variables[x, r, y] = variables[y, converses[r][0], x] = next(numbers)
            solver.add_clause([variables[x, r, y] for r in relations])
            for r, s in combinations(relations, 2):
                solver.add_clause([-variables[x, r, y], -variables[x, s, y]])
        for c in network.constraints:
            for r in set(relations) - set(c.relations):
                solver.add_clause([-variables[c.x, r, c.y]])
        for x, y, z in combinations(network.elements, 3):
            for (r, s), cell in cells.items():
                legs = [-variables[x, r, y], -variables[y, s, z]]
                solver.add_clause(legs + [variables[x, t, z] for t in sorted(cell)])
        return solver.solve()

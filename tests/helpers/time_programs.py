"""Random programs with `&time`, and their answers by brute force over small integers."""

import itertools
import operator
import random

import clingo

import qcprop
from helpers.support import assert_same
from qcprop.asp.app._minimize import minimize_time

HORIZON = 4
COMPARE = {
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}


def allen(x, y):
    (a, b), (c, d) = x, y
    cases = {
        "eq": x == y,
        "b": b < c,
        "m": b == c,
        "o": a < c < b < d,
        "s": a == c and b < d,
        "d": c < a and b < d,
        "f": c < a and b == d,
    }
    return next((name for name, holds in cases.items() if holds), None) or allen(y, x) + "i"


def point(x, y):
    return "lt" if x < y else "gt" if x > y else "eq"


RELATION = {"allen": allen, "point": point}
OBJECTS = {
    "allen": list(itertools.combinations(range(-1, HORIZON), 2)),
    "point": [(time,) for time in range(-1, HORIZON)],
}
COORDINATES = {"allen": ["start", "end"], "point": ["at"]}


class Case:
    """A random program on three elements, of which the last is optional, and with two switches."""

    def __init__(self, seed, calculus):
        self.rng = rng = random.Random(seed)
        self.calculus = calculus
        self.relation = RELATION[calculus]
        self.names = qcprop.load_calculus(calculus).relations
        self.bounds = [
            (rng.choice(["p", "q", "p", "q", ""]), self.term([1, 2, 3]), op, rng.randint(-1, 3))
            for op in rng.choices(list(COMPARE), k=rng.randint(1, 4))
        ]
        self.requires = [(rng.choice(["p", "q", ""]), *self.constraint()) for _ in range(2)]
        self.holds = [self.constraint() for _ in range(2)]

    def constraint(self):
        label = self.rng.sample(self.names, self.rng.randint(1, len(self.names) - 1))
        return *self.rng.sample([1, 2, 3], 2), label

    def term(self, elements):
        """Its text, and its points with their signs."""
        names = COORDINATES[self.calculus]
        x, y = self.rng.choices(elements, k=2)
        i, j = self.rng.choices(range(len(names)), k=2)
        terms = [
            (f"{names[i]}({x})", [(x, i, 1)]),
            (f"{names[i]}({x}) - {names[j]}({y})", [(x, i, 1), (y, j, -1)]),
            (f"duration({x})", [(x, 1, 1), (x, 0, -1)]),
        ]
        return self.rng.choice(terms[: len(names) + 1])

    def base(self):
        first, last = COORDINATES[self.calculus][0], COORDINATES[self.calculus][-1]
        return f"""
            element(1..2). {{ element(3); p; q }}. #show p/0. #show q/0. #show element/1.
            &time{{ {first}(X) }} >= -1 :- element(X).
            &time{{ {last}(X) }} < {HORIZON} :- element(X).
        """

    def rest(self):
        rules = [f"&time{{ {term} }} {op} {n} :- {on}." for on, (term, _), op, n in self.bounds]
        for on, x, y, label in self.requires:
            rules.append(f"&require({x},{y}){{ {';'.join(label)} }} :- {on}.")
        for k, (x, y, label) in enumerate(self.holds):
            rules.append(f"h({k}) :- &holds({x},{y}){{ {';'.join(label)} }}.")
        return "\n".join(rules) + "#show h/1."

    def answer(self, switches, times, default=None):
        """What is shown for these times, or None if they break a rule."""

        def stands(x, y, label):
            return x in times and y in times and self.relation(times[x], times[y]) in label

        for on, (_, points), op, number in self.bounds:
            if on in ("", *switches):
                is_present = all(x in times for x, _, _ in points)
                if not (is_present and COMPARE[op](value(points, times), number)):
                    return None
        if not all(stands(*rest) for on, *rest in self.requires if on in ("", *switches)):
            return None
        if default and not all(stands(*pair, default) for pair in itertools.permutations(times, 2)):
            return None
        holding = [f"h({k})" for k, atom in enumerate(self.holds) if stands(*atom)]
        return frozenset([*switches, *holding, *(f"element({x})" for x in times)])

    def solutions(self, default=None):
        for count, switches in itertools.product([2, 3], ["", "p", "q", "pq"]):
            for objects in itertools.product(OBJECTS[self.calculus], repeat=count):
                times = dict(enumerate(objects, 1))
                if answer := self.answer(switches, times, default):
                    yield answer, times

    def scenario(self, times):
        pairs = itertools.permutations(times, 2)
        return frozenset(f"true({x},{self.relation(times[x], times[y])},{y})" for x, y in pairs)

    def check(self, answer, times, default=None):
        assert all(one in OBJECTS[self.calculus] for one in times.values())
        assert self.answer(answer & {"p", "q"}, times, default) == answer


def value(points, times):
    return sum(sign * times[x][i] for x, i, sign in points)


def split(witness):
    """The program's own atoms, and the schedule."""
    atoms = {atom for atom in witness if atom.startswith("time(")}
    times = {}
    for atom in atoms:
        x, *numbers = clingo.parse_term(atom).arguments
        key = x.number if x.type == clingo.SymbolType.Number else str(x)
        times[key] = tuple(number.number for number in numbers)
    return witness - atoms, times


def attached(calculus, *options, **how):
    control = clingo.Control(["0", "--warn=none", *options])
    return control, qcprop.attach(control, calculus, **how)


def ground(control, text, part="base"):
    control.add(part, [], text)
    control.ground([(part, [])])


def whole(model):
    return frozenset(map(str, model.symbols(shown=True, theory=True)))


def check_answers(case, options, pairs, in_steps):
    control, attachment = attached(case.calculus, *options, pairs=pairs)
    if in_steps:
        ground(control, case.base())
        assert control.solve().satisfiable
        ground(control, case.rest(), "later")
    else:
        ground(control, case.base() + case.rest())
    found = []
    with control.solve(yield_=True) as handle:
        for model in handle:
            answer, times = split(whole(model))
            case.check(answer, times)
            assert attachment.times(model) == {str(x): one for x, one in times.items()}
            scenario = {f"true({x},{r},{y})" for x, r, y in attachment.scenario(model)}
            assert scenario == case.scenario(times)
            if pairs == "all":
                assert scenario <= set(map(str, model.symbols(atoms=True)))
            found.append(answer | scenario if pairs == "all" else answer)
    expected = {a | case.scenario(times) if pairs == "all" else a for a, times in case.solutions()}
    assert_same(found, expected)


def check_optimal_answers(case, options):
    """Minimises a random term, and a weak constraint breaks ties."""
    text, points = case.term([1, 2])
    control, _ = attached(case.calculus, "--opt-mode=optN", *options, pairs="mentioned")
    minimize_time(control, text)
    ground(control, case.base() + case.rest() + ":~ not p. [1@7]")
    optimal = []
    with control.solve(yield_=True) as handle:
        for model in handle:
            answer, times = split(whole(model))
            case.check(answer, times)
            assert model.cost[0] == value(points, times)
            if model.optimality_proven:
                optimal.append(answer)
    costs = [((value(points, times), "p" not in a), a) for a, times in case.solutions()]
    least = min((cost for cost, _ in costs), default=None)
    assert_same(optimal, {answer for cost, answer in costs if cost == least})

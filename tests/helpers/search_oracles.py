"""The answers of the programs of search_programs, by brute force and by clingo-dl.

An answer is the set of its switches and probes, and of a triple (x, r, y) with x < y for each pair
that has true/3 atoms. Both oracles leave the externals free.
"""

import itertools
from functools import cache

import clingo
from clingo import ast

import qcprop
from helpers import oracle
from helpers.programs import subsets
from helpers.search_programs import AFTER, BEFORE, INSIDE, merged, plain_rules, rule
from helpers.time_programs import COMPARE, COORDINATES, RELATION

MAX_ANSWERS = 300
PRIORITY_FACTOR = 1000  # more than the costs of one priority can differ by


class TooManyAnswersError(Exception):
    pass


def unless_too_many(answers):
    if len(answers) > MAX_ANSWERS:
        raise TooManyAnswersError
    return answers


def is_true(body, atoms):
    return all((one.removeprefix("not ") in atoms) != one.startswith("not ") for one in body)


def value(term, times):
    plus, minus = (times[point[0]][point[1]] if point else 0 for point in term)
    return plus - minus


def placements(calculus, horizon):
    return itertools.combinations(range(horizon + 1), len(COORDINATES[calculus]))


class Meaning:
    """Of the first steps of a program. `pairs` says which have true/3 atoms, and may be None."""

    def __init__(self, program, steps, pairs):
        self.program = program
        self.whole = merged(program.steps[:steps])
        self.pairs = pairs
        self.timed = program.timed_layers(self.whole)

    def pairs_among(self, elements):
        layers = self.program.layers
        both = itertools.combinations(sorted(elements), 2)
        return [(x, y) for x, y in both if layers[x] == layers[y]]

    def present(self, atoms):
        return [x for x, body in self.whole.elements.items() if is_true(body, atoms)]

    def scenario_of(self, times):
        layers = self.program.layers
        return {
            (x, y): RELATION[self.program.calculus_of(x)](times[x], times[y])
            for x, y in itertools.permutations(times, 2)
            if layers[x] == layers[y]
        }

    def answer(self, switches, scenario, times):
        """The answer that these make, or None if they break a rule."""
        whole = self.whole
        atoms = set(switches)
        for kind, body, x, label, y in whole.statements:
            if kind == "probe" and scenario.get((x, y)) in label:
                atoms.add(body[0])
        if any(is_true(body, atoms) for body in whole.bans):
            return None
        for body, group in whole.groups:
            if len(atoms.intersection(group)) != is_true(body, atoms):
                return None
        for body, term, comparison, number in whole.bounds:
            if not is_true(body, atoms):
                continue
            if any(point[0] not in times for point in term if point):
                return None
            if not COMPARE[comparison](value(term, times), number):
                return None
        named = {"pair": set(), "constraint": set()}
        for kind, body, x, label, y in whole.statements:
            if kind == "probe" or not is_true(body, atoms):
                continue
            if kind != "pair" and (scenario.get((x, y)) in label) == (kind == "holds"):
                return None
            if kind in named:
                named[kind].add((min(x, y), max(x, y)))
        default = self.program.default
        for pair in self.pairs_among(self.present(atoms)):
            is_constrained = pair in named["constraint"]
            if default and not is_constrained and scenario[pair] not in default:
                return None
            is_mentioned = is_constrained or pair in named["pair"]
            if self.pairs == "all" or (self.pairs == "mentioned" and is_mentioned):
                atoms.add((pair[0], scenario[pair], pair[1]))
        return frozenset(atoms)

    def cost(self, answer):
        """By priority, the highest first."""
        sums = [0, 0]
        for literal, weight, priority in self.whole.costs:
            sums[priority] += weight * is_true([literal], answer)
        return sums[::-1]

    def total_cost(self, answer):
        """One number that orders the answers as their costs do. A `budget` bounds it."""
        high, low = self.cost(answer)
        return PRIORITY_FACTOR * high + low


class BruteForce(Meaning):
    """For one layer, with a horizon if it has numbers."""

    def __init__(self, program, steps, pairs):
        super().__init__(program, steps, pairs)
        self.least = {}  # by answer: the least value of the goal
        worlds = {}
        for switches in self.settings():
            present = tuple(self.present(switches))
            if present not in worlds:
                worlds[present] = list(self.worlds(present))
            for scenario, times in worlds[present]:
                answer = self.answer(switches, scenario, times)
                if answer is not None:
                    reached = value(program.goal, times) if program.goal else 0
                    self.least[answer] = min(reached, self.least.get(answer, reached))

    def settings(self):
        free = subsets([*self.whole.choices, *self.whole.externals])
        chosen = [[None, *atoms] if body else atoms for body, atoms in self.whole.groups]
        for switches, *picks in itertools.product(free, *chosen):
            yield {*switches, *filter(None, picks)}

    def worlds(self, present):
        (calculus,) = self.program.calculi.values()
        if not self.timed:
            for scenario in oracle.scenarios(qcprop.load_calculus(calculus), present, []):
                yield scenario, {}
            return
        places = placements(calculus, self.program.horizon)
        for objects in itertools.product(places, repeat=len(present)):
            times = dict(zip(present, objects, strict=True))
            yield self.scenario_of(times), times

    def answers(self, assumed, ceiling=None, budget=None, limit=None):
        found = [
            answer
            for answer, least in self.least.items()
            if is_true(assumed, answer) and (ceiling is None or least <= ceiling)
        ]
        if budget is not None:
            found = [answer for answer in found if self.total_cost(answer) <= budget]
        return unless_too_many(found[:limit])


class ClingoDl(Meaning):
    """A layer with numbers becomes difference constraints, and any other its composition table."""

    def answers(self, assumed, ceiling=None, budget=None, limit=None):
        from clingodl import ClingoDLTheory

        lines = self.rules()
        lines += [f":- not {literal}." for literal in assumed]
        if ceiling is not None:
            lines.append(f"{difference(*self.program.goal, ceiling)}.")
        if budget is not None:
            terms = [
                f"{weight * PRIORITY_FACTOR**priority},{i} : {literal}"
                for i, (literal, weight, priority) in enumerate(self.whole.costs)
            ]
            lines.append(f":- #sum{{ {'; '.join(terms)} }} > {budget}.")
        theory = ClingoDLTheory()
        control = clingo.Control([str(limit or MAX_ANSWERS + 1), "--project", "--warn=none"])
        theory.register(control)
        with ast.ProgramBuilder(control) as builder:
            ast.parse_string("\n".join(lines), lambda one: theory.rewrite_ast(one, builder.add))
        control.ground([("base", [])])
        theory.prepare(control)
        with control.solve(yield_=True) as handle:
            return unless_too_many([answer_of(model.symbols(shown=True)) for model in handle])

    def rules(self):
        whole = self.whole
        self.lines = plain_rules(whole)
        self.lines.append("#show true/3.")
        self.lines += [f"{{ {atom} }}." for atom in whole.externals]
        self.lines += [rule(f"present({x})", *body) for x, body in whole.elements.items()]
        for layer in self.program.calculi:
            self.add_layer(layer)
        for statement in whole.statements:
            self.add_statement(*statement)
        for bound in whole.bounds:
            self.add_bound(*bound)
        for x, y in self.pairs_among(whole.elements):
            both = [f"present({x})", f"present({y})"]
            if self.program.default:
                by_default = self.stands(x, self.program.default, y)
                self.add("", *both, f"not constrained({x},{y})", f"not {by_default}")
            if self.pairs == "all":
                self.show_relation(x, y, ())
        return self.lines

    def add(self, head, *body):
        self.lines.append(rule(head, *body))

    def add_layer(self, layer):
        elements = [x for x in self.whole.elements if self.program.layers[x] == layer]
        name = self.program.calculi[layer]
        if layer in self.timed:
            if name == "allen":
                self.lines += [f"{difference((x, 0), (x, 1), -1)}." for x in elements]
            return
        calculus = qcprop.load_calculus(name)
        layer = layer or "only"
        self.lines += [f"in({layer},{x}) :- present({x})." for x in elements]
        both = f"in({layer},X), in({layer},Y), X < Y"
        self.add(f"{{ rel(X,({';'.join(calculus.relations)}),Y) }} = 1", both)
        for r in calculus.relations:
            self.add(f"rel(Y,{calculus.converse([r])[0]},X)", f"rel(X,{r},Y)", both)
            for s in calculus.relations:
                missing = [f"not rel(X,{t},Z)" for t in calculus.compose([r], [s])]
                self.add("", both, f"rel(X,{r},Y)", f"rel(Y,{s},Z)", "Y < Z", *missing)

    def add_statement(self, kind, body, x, label, y):
        if kind == "probe":
            self.add(body[0], self.stands(x, label, y))
        elif kind == "holds":
            self.add("", *body, self.stands(x, label, y))
        elif kind != "pair":
            self.add("", *body, f"not {self.stands(x, label, y)}")
        if kind == "constraint":
            self.add(f"constrained({min(x, y)},{max(x, y)})", *body)
        if kind in ("pair", "constraint") and self.pairs == "mentioned":
            self.show_relation(min(x, y), max(x, y), body)

    def show_relation(self, x, y, body):
        for r in self.program.relations_of(x):
            self.add(f"true({x},{r},{y})", self.stands(x, [r], y), *body)

    def add_bound(self, body, term, comparison, number):
        plus, minus = term
        for x, _ in filter(None, term):
            self.add("", *body, f"not present({x})")
        if comparison in ("<", "<=", "="):
            self.add(difference(plus, minus, number - (comparison == "<")), *body)
        if comparison in (">", ">=", "="):
            self.add(difference(minus, plus, -number - (comparison == ">")), *body)

    def stands(self, x, label, y):
        """An atom that is true if both are present, and stand in one of these relations."""
        atom = f"stands({x},({''.join(f'{r},' for r in label)}),{y})"
        both = [f"present({x})", f"present({y})"]
        others = [r for r in self.program.relations_of(x) if r not in label]
        if self.program.layers[x] not in self.timed:
            self.lines += [rule(atom, f"rel({x},{r},{y})") for r in label]
        elif len(others) < len(label):
            self.add(atom, *both, f"not {self.stands(x, others, y)}")
        else:
            self.lines += [rule(atom, *both, *case) for case in self.cases(x, label, y)]
        return atom

    def cases(self, x, label, y):
        """Conjunctions of comparisons. The common labels get short ones, for clingo-dl's sake."""
        short = {
            BEFORE: [((x, 1), (y, 0))],
            AFTER: [((y, 1), (x, 0))],
            INSIDE: [((y, 0), (x, 0)), ((x, 1), (y, 1))],
        }
        left = set(label)
        for relations, comparisons in short.items():
            if left.issuperset(relations):
                left.difference_update(relations)
                yield [self.at_most(*points) for points in comparisons]
        calculus = self.program.calculus_of(x)
        examples = itertools.product(placements(calculus, 3), repeat=2)
        by_relation = {RELATION[calculus](*two): two for two in examples}
        for r in sorted(left):
            case = []
            for (i, a), (j, b) in itertools.product(*map(enumerate, by_relation[r])):
                case.append(("" if a <= b else "not ") + self.at_most((x, i), (y, j)))
                case.append(("" if b <= a else "not ") + self.at_most((y, j), (x, i)))
            yield case

    def at_most(self, first, second):
        atom = f"at_most({variable(first)},{variable(second)})"
        choice = f"{{ {atom} }}."
        if choice not in self.lines:
            self.lines.append(choice)
            self.add(difference(first, second, 0), atom)
            self.add(difference(second, first, -1), f"not {atom}")
        return atom


def variable(point):
    return f"{point[0]}({point[1]})" if point else "0"


def difference(plus, minus, at_most):
    return f"&diff{{ {variable(plus)} - {variable(minus)} }} <= {at_most}"


@cache
def atom_of(symbol):
    if symbol.name != "true":
        return symbol.name
    x, r, y = map(str, symbol.arguments[-3:])
    return (x, r, y) if x < y else None


def answer_of(symbols):
    return frozenset(filter(None, map(atom_of, symbols)))

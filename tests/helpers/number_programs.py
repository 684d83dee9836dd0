"""Random programs that compare times and put costs on them, and brute force over small integers."""

import itertools
import operator
import random
from typing import NamedTuple

import clingo

from helpers.time_programs import COORDINATES, HORIZON, OBJECTS, RELATION, value

COMPARE = {
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
MIRRORED = {"<=": ">=", ">=": "<=", "<": ">", ">": "<"}
PRIORITIES = (2, 1, 0)


class Comparison(NamedTuple):
    points: list  # each with its element, its coordinate and its sign
    op: str
    number: int

    def holds(self, times):
        is_present = all(x in times for x, _, _ in self.points)
        return is_present and COMPARE[self.op](value(self.points, times), self.number)


class Cost(NamedTuple):
    condition: str
    points: list
    offset: int
    weight: int
    has_floor: bool
    priority: int

    def amount(self, atoms, times):
        if self.condition and self.condition not in atoms:
            return 0
        if not all(x in times for x, _, _ in self.points):
            return 0
        difference = value(self.points, times) + self.offset
        return self.weight * (max(0, difference) if self.has_floor else difference)


class Case:
    """Three elements, of which the last is optional, and two switches."""

    def __init__(self, seed, calculus, *, costs=False, name=None):
        self._rng = rng = random.Random(seed)
        self.calculus = calculus
        self._name = name
        self._own = "" if name is None else f"({name})"
        self._prefix = "" if name is None else f"{name},"
        conditions = ["p", "q", "p", "h(0)", ""]
        self.reads = [self._comparison() for _ in range(3)]
        self.requires = [(rng.choice(conditions), self._comparison()) for _ in range(2)]
        relations = sorted({RELATION[calculus](*pair) for pair in self._placements(2)})
        self.label = rng.sample(relations, len(relations) // 2 + 1)
        self.costs = [self._cost(conditions) for _ in range(rng.randint(1, 4) if costs else 0)]
        self.wishes = [
            (rng.choice(["p", "q", "h(1)"]), rng.randint(-2, 3), rng.choice(PRIORITIES))
            for _ in range(rng.randint(0, 3) if costs else 0)
        ]

    def _placements(self, count):
        return itertools.product(OBJECTS[self.calculus], repeat=count)

    def _points(self):
        x, y = self._rng.choices([1, 2, 3], k=2)
        i, j = self._rng.choices(range(len(COORDINATES[self.calculus])), k=2)
        return self._rng.choice([[(x, i, 1)], [(x, i, -1)], [(x, i, 1), (y, j, -1)]])

    def _comparison(self):
        return Comparison(self._points(), self._rng.choice(list(COMPARE)), self._rng.randint(-2, 2))

    def _cost(self, conditions):
        rng = self._rng
        has_floor = rng.random() < 0.6
        weight = rng.randint(0 if has_floor else -2, 3)
        condition = rng.choice([*conditions, "", ""])
        priority = rng.choice([*PRIORITIES, 1, 1])
        return Cost(condition, self._points(), rng.randint(-2, 2), weight, has_floor, priority)

    def _sum(self, points, number):
        names = COORDINATES[self.calculus]
        parts = [f"{'+' if sign > 0 else '-'} {names[i]}({x})" for x, i, sign in points]
        return " ".join([f"({number})", *parts])

    def _spelt(self, comparison):
        """With some of the points and a part of the number on each side."""
        points, op, number = comparison
        cut = self._rng.randint(0, len(points))
        shift = self._rng.randint(0, 1)
        left = self._sum(points[:cut], shift)
        right = self._sum([(x, i, -sign) for x, i, sign in points[cut:]], number + shift)
        if self._rng.random() < 0.5:
            left, op, right = right, MIRRORED.get(op, op), left
        return f"{self._own}{{ {left} }} {op} {right}"

    def steps(self):
        """Three parts of the program, each of which may be a step of its own."""
        first, last = COORDINATES[self.calculus][0], COORDINATES[self.calculus][-1]
        element = f"element({self._prefix}X)"
        base = [
            f"element({self._prefix}1..2). {{ element({self._prefix}3); p; q }}.",
            f"#show p/0. #show q/0. #show h/1. #show present(X) : {element}.",
            f"&require{self._own}{{ {first}(X) }} >= -1 :- {element}.",
            f"&require{self._own}{{ {last}(X) }} < {HORIZON} :- {element}.",
            *(f"h({k}) :- &holds{self._spelt(one)}." for k, one in enumerate(self.reads[:2])),
        ]
        later = [
            f"h(2) :- &holds{self._spelt(self.reads[2])}.",
            f"&require({self._prefix}1,2){{ {';'.join(self.label)} }} :- q.",
            *(f"&require{self._spelt(one)} :- {on}." for on, one in self.requires),
        ]
        objective = [
            *(self._cost_rule(k, cost) for k, cost in enumerate(self.costs)),
            *(f":~ {on}. [{w}@{p},{k}]" for k, (on, w, p) in enumerate(self.wishes)),
        ]
        self._rng.shuffle(objective)
        parts = base + objective[:1], later + objective[1:3], objective[3:]
        return ["\n".join(part) for part in parts]

    def _cost_rule(self, number, cost):
        inner = self._sum(cost.points, cost.offset)
        amount = f"max(0, {inner})" if cost.has_floor else f"({inner})"
        term = f"({cost.weight})*{amount}@{cost.priority}, {number}"
        if cost.condition and number % 2:
            return f"&cost{self._own}{{ {term} : {cost.condition} }}."
        return f"&cost{self._own}{{ {term} }} :- {cost.condition}."

    def answer(self, switches, times):
        """What is shown for these times, or None if they break a rule."""
        atoms = {*switches, *(f"present({x})" for x in times)}
        atoms.update(f"h({k})" for k, one in enumerate(self.reads) if one.holds(times))
        if not all(one.holds(times) for on, one in self.requires if not on or on in atoms):
            return None
        if "q" in atoms and RELATION[self.calculus](times[1], times[2]) not in self.label:
            return None
        return frozenset(atoms)

    def cost(self, atoms, times):
        """By priority, without those that cost nothing."""
        sums = dict.fromkeys(PRIORITIES, 0)
        for cost in self.costs:
            sums[cost.priority] += cost.amount(atoms, times)
        for on, weight, priority in self.wishes:
            sums[priority] += weight * (on in atoms)
        return tuple(sums.values())

    def least_costs(self):
        """Of each answer set."""
        least = {}
        for count, switches in itertools.product([2, 3], ["", "p", "q", "pq"]):
            for objects in self._placements(count):
                times = dict(enumerate(objects, 1))
                if answer := self.answer(switches, times):
                    cost = self.cost(answer, times)
                    least[answer] = min(least.get(answer, cost), cost)
        return least

    def optimal_answers(self):
        least = self.least_costs()
        return {answer for answer, cost in least.items() if cost == min(least.values())}

    def checked(self, printed, reported):
        """The program's own atoms, once the schedule and the reported costs agree with them."""
        answer = frozenset(atom for atom in printed if not atom.startswith("time("))
        times = {}
        for atom in printed - answer:
            arguments = clingo.parse_term(atom).arguments
            x, *numbers = arguments[1:] if self._name else arguments
            times[x.number] = tuple(number.number for number in numbers)
        assert all(one in OBJECTS[self.calculus] for one in times.values())
        assert self.answer(answer & {"p", "q"}, times) == answer
        # clingo leaves out the priorities at which grounding has left nothing.
        assert list(filter(None, reported)) == list(filter(None, self.cost(answer, times)))
        return answer

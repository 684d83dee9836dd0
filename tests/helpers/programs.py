"""Random logic programs, each with its answer sets worked out by brute force."""

from dataclasses import dataclass
from itertools import chain, combinations, pairwise

from hypothesis import strategies as st

import qcprop
from helpers import oracle

TERMS = ["1", "2", "a", '"New York"', '"ü"', "(1,b)", "f(0)", "-3"]


def subsets(items):
    items = list(items)
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


@dataclass
class Program:
    calculus: object
    elements: list
    optional: list  # the elements that are chosen
    facts: list  # constraints (x, r, y), as are the next two
    chosen: list
    derived: list  # each with the number of the probe that derives it
    probes: list  # probe(i) holds if true(x, r, y) does
    banned: list  # (probe, whether it must be false or true)
    weights: list  # of the probes, for optimisation
    pairs: list  # pair/2 facts

    def text(self, optimise=False):
        lines = [
            f"{{ element({x}) }}." if x in self.optional else f"element({x})."
            for x in self.elements
        ]
        lines += [f"constraint({x},{r},{y})." for x, r, y in self.facts]
        lines += [f"{{ constraint({x},{r},{y}) }}." for x, r, y in self.chosen]
        lines += [f"constraint({x},{r},{y}) :- probe({i})." for (x, r, y), i in self.derived]
        lines += [f"probe({i}) :- true({x},{r},{y})." for i, (x, r, y) in enumerate(self.probes)]
        lines += [f":- {'' if sign else 'not '}probe({i})." for i, sign in self.banned]
        lines += [f"pair({x},{y})." for x, y in self.pairs]
        if optimise:
            lines += [f":~ probe({i}). [{w},{i}]" for i, w in enumerate(self.weights)]
            lines.append("always. :~ always. [0]")
        lines.append("#defined probe/1. #defined true/3.")
        lines.append("#show element/1. #show true/3. #show probe/1. #show constraint/3.")
        return "\n".join(lines)

    def cost(self, answer):
        return sum(w for i, w in enumerate(self.weights) if f"probe({i})" in answer)

    def answers(self, pairs="all"):
        found = set()
        for absent in subsets(self.optional):
            present = [x for x in self.elements if x not in absent]
            # Only a disjunction that nothing can widen may prune the enumeration.
            open_pairs = {(x, y) for x, _, y in [*self.chosen, *(c for c, _ in self.derived)]}
            fixed = [c for c in _disjunctions(self.facts) if (c[0], c[2]) not in open_pairs]
            if any(x in absent or y in absent for x, _, y in self.facts):
                continue
            for scenario in oracle.scenarios(self.calculus, present, fixed):
                if self.calculus.identity is not None:
                    scenario |= {(x, x): self.calculus.identity for x in present}
                found.update(self._answers_with(present, scenario, pairs))
        return found

    def _answers_with(self, present, scenario, pairs):
        probes = {i for i, (x, r, y) in enumerate(self.probes) if scenario.get((x, y)) == r}
        if any((i in probes) == sign for i, sign in self.banned):
            return
        for chosen in subsets(self.chosen):
            held = {*self.facts, *chosen, *(c for c, i in self.derived if i in probes)}
            if all(scenario.get((x, y)) in label for x, label, y in _disjunctions(held)):
                named = {frozenset(p) for p in [*self.pairs, *((x, y) for x, _, y in held)]}
                yield frozenset(
                    [f"element({x})" for x in present]
                    + [f"probe({i})" for i in probes]
                    + [f"constraint({x},{r},{y})" for x, r, y in held]
                    + [
                        f"true({x},{r},{y})"
                        for (x, y), r in scenario.items()
                        if pairs == "all" or x == y or {x, y} in named
                    ]
                )


def _disjunctions(atoms):
    labels = {}
    for x, r, y in atoms:
        labels.setdefault((x, y), set()).add(r)
    return [(x, label, y) for (x, y), label in labels.items()]


@st.composite
def programs(draw, calculus):
    small = len(calculus.relations) <= 3
    sizes = [4, 4, 4, 3, 3, 3, 2, 1, 0]
    if calculus.name == "point":
        sizes.append(5)
    size = draw(st.sampled_from(sizes))
    elements = draw(st.permutations(TERMS))[:size]
    if not elements:
        return Program(calculus, [], [], [], [], [], [], [], [], [])
    element, relation = st.sampled_from(elements), st.sampled_from(calculus.relations)
    loop = st.builds(lambda x, r: (x, r, x), element, relation)
    ends = st.permutations(elements).map(lambda order: (order[0], order[1 % len(order)]))
    edge = st.builds(lambda pair, r: (pair[0], r, pair[1]), ends, relation)
    atom = st.sampled_from([edge] * 12 + [loop]).flatmap(lambda kind: kind)
    facts = []
    # A path of constraints keeps the answer sets few.
    path_length = 3 if draw(st.booleans()) else 4
    path = elements[:path_length] if size > 3 and not small else []
    for pair in pairwise(path):
        x, y = draw(st.permutations(pair))
        facts += [(x, r, y) for r in draw(st.lists(relation, min_size=1, max_size=2))]
    for x, r, y in draw(st.lists(atom, max_size=2)):
        facts += [(x, s, y) for s in [r, *draw(st.lists(relation, max_size=3))]]
    probes = draw(st.lists(atom, max_size=3))
    number = st.integers(0, max(len(probes) - 1, 0))
    return Program(
        calculus,
        elements,
        optional=[x for x in elements[-2:] if draw(st.integers(0, 2)) == 2],
        facts=facts,
        chosen=draw(st.lists(atom, max_size=2)),
        derived=draw(st.lists(st.tuples(atom, number), max_size=2 if probes else 0)),
        probes=probes,
        banned=draw(st.lists(st.tuples(number, st.booleans()), max_size=1 if probes else 0)),
        weights=[draw(st.integers(-3, 3)) for _ in probes],
        pairs=[(x, y) for x, _, y in probes],
    )


small_programs = (
    st.sampled_from(["point", "rcc5", "tc6"]).map(qcprop.load_calculus).flatmap(programs)
)

"""Seeded logic programs that need search."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations, product

from harness import seeds

import qcprop

#: The numbers of tasks, for each of clingo's strategies of optimisation.
SCHEDULE_SIZES = {"bb": (30, 40, 45), "usc": (40, 55, 70)}
_SCHEDULE_SEEDS = 5


def random_network(calculus: str, elements: int, degree: float, seed: int) -> str:
    """A uniform graph whose labels hold each base relation with probability one half."""
    generator = random.Random(f"{calculus} {elements} {degree} {seed}")
    relations = qcprop.load_calculus(calculus).relations
    pairs = list(combinations(range(elements), 2))
    lines = [f"element(0..{elements - 1}).", "#show."]
    for x, y in generator.sample(pairs, round(elements * degree / 2)):
        label: list[str] = []
        while len(label) in (0, len(relations)):
            label = [r for r in relations if generator.random() < 0.5]
        lines.append(f"constraint({x},({';'.join(label)}),{y}).")
    return "\n".join(lines) + "\n"


def schedule(tasks: int, seed: int) -> str:
    """Tasks on shared machines, with precedences and weighted wishes that contradict each other."""
    generator = random.Random(f"schedule {tasks} {seed}")
    pairs = list(combinations(range(tasks), 2))
    lines = [f"element(0..{tasks - 1})."]
    lines += [f"machine({task},{generator.randrange(tasks // 3)})." for task in range(tasks)]
    lines += [f"precedes({x},{y})." for x, y in generator.sample(pairs, tasks // 2)]
    for pair in generator.sample(pairs, 2 * tasks):
        x, y = generator.sample(pair, 2)
        kind = generator.choice(["earlier", "within", "together"])
        lines.append(f"wish({x},{kind},{y},{generator.randint(1, 3)}).")
    return "\n".join(lines) + "\n"


def schedules(strategy: str) -> Iterator[tuple[str, str]]:
    """The name and the facts of each."""
    for tasks, seed in product(SCHEDULE_SIZES[strategy], seeds(_SCHEDULE_SEEDS)):
        yield f"{tasks} tasks, seed {seed}, {strategy}", schedule(tasks, seed)


def hard_programs(seed: int) -> Iterator[tuple[str, str, str]]:
    """The name, the calculus and the text of each. They suit every engine."""
    for calculus, degree in (("allen", 9.5), ("rcc8", 9)):
        for n in (30, 45, 60):
            yield f"{calculus}, {n} elements", calculus, random_network(calculus, n, degree, seed)
    for n in (20, 30):
        yield f"schedule, {n} tasks", "allen", schedule(n, seed) + SCHEDULING_BY_TRUE


SCHEDULING = """
&require(X,Y){ b; m } :- precedes(X,Y).
&require(X,Y){ b; m; mi; bi } :- machine(X,M), machine(Y,M), X < Y.
means(earlier,(b;m)). means(within,(d;s;f;eq)). means(together,(o;oi;d;di;s;si;f;fi;eq)).
granted(X,K,Y) :- wish(X,K,Y,_), &holds(X,Y){ R : means(K,R) }.
#minimize { W,X,K,Y : wish(X,K,Y,W), not granted(X,K,Y) }.
#show.
"""

# The same problem in the paper's language.
SCHEDULING_BY_TRUE = """
constraint(X,(b;m),Y) :- precedes(X,Y).
constraint(Y,(b;m;mi;bi),X) :- machine(X,M), machine(Y,M), X < Y.
means(earlier,(b;m)). means(within,(d;s;f;eq)). means(together,(o;oi;d;di;s;si;f;fi;eq)).
granted(X,K,Y) :- wish(X,K,Y,_), means(K,R), true(X,R,Y).
#minimize { W,X,K,Y : wish(X,K,Y,W), not granted(X,K,Y) }.
#show.
"""

# The same problem for clingo-dl. Each task has a start s(X) and an end e(X).
SCHEDULING_BY_ENDPOINTS = """
&diff { s(X) - e(X) } <= -1 :- element(X).
&diff { e(X) - s(Y) } <= 0 :- precedes(X,Y).
shared(X,Y) :- machine(X,M), machine(Y,M), X < Y.
{ first(X,Y) } :- shared(X,Y).
&diff { e(X) - s(Y) } <= 0 :- first(X,Y).
&diff { e(Y) - s(X) } <= 0 :- shared(X,Y), not first(X,Y).
{ granted(X,K,Y) } :- wish(X,K,Y,_).
&diff { e(X) - s(Y) } <= 0 :- granted(X,earlier,Y).
&diff { s(Y) - s(X) } <= 0 :- granted(X,within,Y).
&diff { e(X) - e(Y) } <= 0 :- granted(X,within,Y).
&diff { s(X) - e(Y) } <= -1 :- granted(X,together,Y).
&diff { s(Y) - e(X) } <= -1 :- granted(X,together,Y).
#minimize { W,X,K,Y : wish(X,K,Y,W), not granted(X,K,Y) }.
#show.
"""

# Rules that read true/3 on the mentioned pairs.
COLOURING = {
    "rcc8": "clash(X,Y) :- true(X,R,Y), X < Y, R != dc, R != ec.",
    "allen": "clash(X,Y) :- true(X,R,Y), X < Y, R != b, R != m, R != mi, R != bi.",
    "both": "{ uses(X,1..3) } = 1 :- element(X). :- clash(X,Y), uses(X,C), uses(Y,C). #show.",
}

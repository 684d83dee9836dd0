"""Random networks with bounds on times, and their schedules by brute force over small integers."""

from itertools import combinations, product

from hypothesis import strategies as st

import qcprop

HORIZON = 5
#: From the ends of x and of y.
ALLEN = {
    "b": lambda a, b, c, d: b < c,
    "m": lambda a, b, c, d: b == c,
    "o": lambda a, b, c, d: (a < c) & (c < b) & (b < d),
    "s": lambda a, b, c, d: (a == c) & (b < d),
    "d": lambda a, b, c, d: (c < a) & (b < d),
    "f": lambda a, b, c, d: (c < a) & (b == d),
}
ALLEN |= {f"{r}i": lambda a, b, c, d, test=test: test(c, d, a, b) for r, test in ALLEN.items()}
ALLEN["eq"] = lambda a, b, c, d: (a == c) & (b == d)
POINT = {"lt": lambda a, b: a < b, "eq": lambda a, b: a == b, "gt": lambda a, b: a > b}
TESTS = {"allen": ALLEN, "point": POINT}
KINDS = {"allen": ["start", "end", "duration"], "point": ["time"]}


def value(kind, times):
    return times[-1] - times[0] if kind == "duration" else times[-1 if kind == "end" else 0]


def items_of(network):
    return [*network.constraints, *network.bounds]


def satisfies(name, schedule, item):
    if isinstance(item, qcprop.Constraint):
        return any(TESTS[name][r](*schedule[item.x], *schedule[item.y]) for r in item.relations)
    low, high = item.range
    found = value(item.bound, schedule[item.x])
    return (low is None or low <= found) and (high is None or found <= high)


def schedules(network, items):
    """Within the horizon, which hard bounds of the network enforce."""
    name = network.calculus.name
    objects = list(combinations(range(-1, HORIZON), 2 if name == "allen" else 1))
    for choice in product(objects, repeat=len(network.elements)):
        schedule = dict(zip(network.elements, choice, strict=True))
        if all(satisfies(name, schedule, item) for item in items):
            yield schedule


@st.composite
def timed_networks(draw):
    name = draw(st.sampled_from(["allen", "point"]))
    network = qcprop.Network(name, elements="xyz")
    element = st.sampled_from("xyz")
    weight = st.integers(1, 3)
    for x, y in draw(st.lists(st.sampled_from(["xy", "yz", "zx", "yx", "xy", "zz"]), max_size=3)):
        label = draw(st.sets(st.sampled_from(sorted(TESTS[name])), min_size=1, max_size=7))
        network.add(x, sorted(label), y, weight=draw(weight))
    for _ in range(draw(st.integers(0, 4))):
        kind = draw(st.sampled_from(KINDS[name]))
        number = st.integers(1 if kind == "duration" else -1, HORIZON - 1)
        low, high = sorted([draw(number), draw(number)])
        ends = draw(st.sampled_from([(low, high), (low, None), (None, high)]))
        network.bound(draw(element), **{kind: ends}, weight=draw(weight))
    for x, kind in product("xyz", KINDS[name][:2]):
        network.bound(x, **{kind: (-1, HORIZON - 1)}, weight=qcprop.HARD)
    return network

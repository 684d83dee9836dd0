"""Concrete objects for each built-in calculus, and the relation between two of them.

Nothing here reads a composition table: this is what the tables are tested against.
"""

from itertools import combinations, pairwise, product


def point(a, b):
    return "lt" if a < b else "eq" if a == b else "gt"


def allen(a, b):
    if a[1] <= b[0]:
        return "b" if a[1] < b[0] else "m"
    if b[1] <= a[0]:
        return "bi" if b[1] < a[0] else "mi"
    by_start_and_end = {
        "lt": {"lt": "o", "eq": "fi", "gt": "di"},
        "eq": {"lt": "s", "eq": "eq", "gt": "si"},
        "gt": {"lt": "d", "eq": "f", "gt": "oi"},
    }
    return by_start_and_end[point(a[0], b[0])][point(a[1], b[1])]


def cardinal(a, b):
    north = {"lt": "s", "eq": "", "gt": "n"}[point(a[1], b[1])]
    east = {"lt": "w", "eq": "", "gt": "e"}[point(a[0], b[0])]
    return north + east or "eq"


def rcc5(a, b):
    if a == b:
        return "eq"
    return "pp" if a < b else "ppi" if a > b else "po" if a & b else "dr"


def rcc8(a, b):
    """For regions that are unions of the unit intervals [i, i + 1], as sets of i."""

    def grown(region):
        return {cell + step for cell in region for step in (-1, 0, 1)}

    if a == b:
        return "eq"
    if a < b:
        return "ntpp" if grown(a) <= b else "tpp"
    if a > b:
        return "ntppi" if grown(b) <= a else "tppi"
    return "po" if a & b else "ec" if grown(a) & b else "dc"


def rcd(a, b):
    """For boxes, as a span across and a span up. Returns the tiles of b that a reaches into."""

    def bands(span, other, names):
        cuts = pairwise([-99, *other, 99])
        return [
            n
            for n, (low, high) in zip(names, cuts, strict=True)
            if span[0] < high and low < span[1]
        ]

    rows, columns = bands(a[1], b[1], ["s", "", "n"]), bands(a[0], b[0], ["w", "", "e"])
    return frozenset(row + column or "b" for row in rows for column in columns)


def tc6(a, b):
    if a[0] == b[0] and a[-1] == b[-1]:
        return "eq" if a == b else "alt"
    if a[0] == b[0]:
        return "s"
    if a[-1] == b[-1]:
        return "f"
    return "i" if set(a) & set(b) else "dis"


def tc10(a, b):
    if a[0] == b[-1] and a[-1] == b[0]:
        return "rev" if a == b[::-1] else "ret"
    if a[0] == b[-1]:
        return "ex"
    if a[-1] == b[0]:
        return "exi"
    return tc6(a, b)


def _regions(cells):
    return [frozenset(c) for size in range(1, cells + 1) for c in combinations(range(cells), size)]


def _tracks(regions):
    tracks = [track for length in (2, 3) for track in product(range(regions), repeat=length)]
    return [track for track in tracks if all(a != b for a, b in pairwise(track))]


# Each family is large enough to hold every triangle that its calculus allows.
FAMILIES = {
    "point": (point, list(range(3))),
    "allen": (allen, list(combinations(range(6), 2))),
    "rcc5": (rcc5, _regions(5)),
    "rcc8": (rcc8, _regions(7)),
    "cardinal": (cardinal, list(product(range(3), repeat=2))),
    "tc6": (tc6, _tracks(7)),
    "tc10": (tc10, [track for track in _tracks(7) if track[0] != track[-1]]),
}


def observed(name):
    """The triangles (xy, yz, xz) and converse pairs (xy, yx) among a family's objects."""
    relate, objects = FAMILIES[name]
    matrix = [[relate(a, b) for b in objects] for a in objects]
    triangles, converses = set(), set()
    for x, row in enumerate(matrix):
        for y, relation in enumerate(row):
            converses.add((relation, matrix[y][x]))
            triangles.update((relation, s, t) for s, t in set(zip(matrix[y], row, strict=True)))
    return triangles, converses

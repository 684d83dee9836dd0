"""The calculi that come with qcprop."""

from __future__ import annotations

import os
from functools import cache, lru_cache

from qcprop._errors import QcpropError, unknown
from qcprop.calculus._calculus import Calculus, bits

# Other tools' spellings (GQR, SparQ, qualreas). Letter case needs no alias.
_ALIASES: dict[str, dict[str, str]] = {
    "point": {"<": "lt", "=": "eq", ">": "gt"},
    "allen": {"=": "eq", "<": "b", ">": "bi", "e": "eq"},
    "rcc5": {"=": "eq", "dc": "dr", "ppc": "ppi"},
    "rcc8": {
        **{"e": "eq", "d": "dc", "m": "ec", "o": "po"},
        **{"cb": "tpp", "i": "ntpp", "cv": "tppi", "ct": "ntppi"},
    },
}

_SIZES = {"point": 3, "allen": 13, "rcc5": 5, "rcc8": 8, "cardinal": 9, "tc6": 6, "tc10": 10}

CALCULI = tuple(_SIZES)


def load_calculus(calculus: str | Calculus) -> Calculus:
    """The built-in calculus of this name. A `Calculus` is returned as it is.

    >>> load_calculus("rcc5").compose("pp", "po")
    ('dr', 'po', 'pp')
    """
    if isinstance(calculus, Calculus):
        return calculus
    if calculus.lower() not in CALCULI:
        raise unknown("calculus", calculus, CALCULI)
    return _read(calculus.lower())


@cache
def _read(name: str) -> Calculus:
    table = {}
    path = os.path.join(os.path.dirname(__file__), "tables", f"{name}.txt")
    with open(path, encoding="utf-8") as lines:
        for line in lines:
            if not line.startswith("#"):
                legs, cell = line.split(":")
                first, second = legs.split()
                table[first, second] = cell
    relations = dict.fromkeys(first for first, _ in table)
    return Calculus(name, relations, table, aliases=_ALIASES.get(name))


@lru_cache(maxsize=16)
def recognise(calculus: Calculus) -> tuple[str | None, dict[str, int]]:
    """The built-in calculus with this very table, and the label here of each of its relations."""
    for name in CALCULI:
        if _SIZES[name] != len(calculus.relations):
            continue
        known = _read(name)
        try:
            there = [known._position(relation) for relation in calculus.relations]
        except QcpropError:
            continue
        masks = {known.relations[r]: 1 << here for here, r in enumerate(there)}
        if calculus is known or (len(masks) == len(there) and _same(calculus, known, there)):
            return name, masks
    return None, {}


def _same(calculus: Calculus, known: Calculus, there: list[int]) -> bool:
    def moved(label: int) -> int:
        return sum(1 << there[r] for r in bits(label))

    return all(
        moved(calculus._converses[r]) == known._converses[there[r]]
        and all(moved(cell) == known._cells[there[r]][there[s]] for s, cell in enumerate(row))
        for r, row in enumerate(calculus._cells)
    )

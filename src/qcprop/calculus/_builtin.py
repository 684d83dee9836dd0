"""The calculi that come with qcprop."""

from __future__ import annotations

import os
from functools import cache

from qcprop._errors import unknown
from qcprop.calculus._calculus import Calculus

# Other tools' spellings (GQR, SparQ, qualreas). Letter case needs no alias.
_ALIASES: dict[str, dict[str, str]] = {
    "point": {"<": "lt", "=": "eq", ">": "gt"},
    "allen": {"=": "eq", "<": "b", ">": "bi", "e": "eq"},
    "rcc5": {"=": "eq", "dc": "dr", "ppc": "ppi"},
    "rcc8": {
        **{"e": "eq", "d": "dc", "m": "ec", "o": "po"},
        **{"cb": "tpp", "i": "ntpp", "cv": "tppi", "ct": "ntppi"},
    },
    "cardinal": {},
    "tc6": {},
    "tc10": {},
}

CALCULI = tuple(_ALIASES)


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
    return Calculus(name, relations, table, aliases=_ALIASES[name])

"""What other tools call the relations of the built-in calculi."""

from __future__ import annotations

import re
from collections.abc import Callable

from qcprop._errors import QcpropError
from qcprop.calculus._builtin import load_calculus
from qcprop.calculus._calculus import Calculus, bits

# In the order of the calculus's own relations.
_NAMES = {
    "csp": {
        "point": "< = >",
        "allen": "= < > m mi o oi s si d di f fi",
        "rcc5": "= DC PO PP PPC",
        "rcc8": "EQ DC EC PO TPP NTPP TPPI NTPPI",
        "cardinal": "Eq N NE E SE S SW W NW",
    },
}


def spellings(calculus: Calculus, format: str, allowed: str) -> Callable[[int], list[str]]:
    """Turns a label into names for a format, each of which must match the pattern `allowed`."""
    names = list(calculus.relations)
    if calculus.name in _NAMES[format] and calculus == load_calculus(calculus.name):
        names = _NAMES[format][calculus.name].split()

    def spelt(label: int) -> list[str]:
        for r in bits(label):
            if not re.fullmatch(allowed, names[r]):
                raise QcpropError(f"format {format} cannot hold the relation name {names[r]!r}")
        return [names[r] for r in bits(label)]

    return spelt

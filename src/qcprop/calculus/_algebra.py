"""A calculus as the compiled core holds it."""

from __future__ import annotations

from functools import lru_cache

from qcprop import _core
from qcprop._errors import QcpropError
from qcprop.calculus._calculus import Calculus, bits


@lru_cache(maxsize=16)
def algebra(calculus: Calculus) -> _core.Algebra:
    size = len(calculus.relations)
    pairs = [(r, s) for r in range(size) for s in bits(calculus._converses[r])]
    if len(pairs) > _core.MOST_RELATIONS:
        raise QcpropError(
            f"calculus {calculus.name} has {len(pairs)} pairs of a relation and a converse; "
            f"the compiled core holds at most {_core.MOST_RELATIONS}"
        )
    stride = (size + 7) // 8
    cells = b"".join(cell.to_bytes(stride, "little") for row in calculus._cells for cell in row)
    return _core.Algebra(size, cells, pairs)

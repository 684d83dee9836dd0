"""Places points with clingo and a propagator for their order, and rectangles by local search too.

Local search finds rectangles far sooner, but only clingo can show that there are none.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product

from qcprop import _core
from qcprop._limit import Deadline
from qcprop._network import Network
from qcprop.calculus._features import Features
from qcprop.calculus._objects import by_coordinates
from qcprop.reasoning._orders import OrderFormula

_HEAD_START = 500_000  # steps of local search for each constraint, before clingo joins in
_TURN = 10_000_000  # steps, between two looks at clingo


class LocalSearch:
    def __init__(
        self,
        network: Network,
        links: Sequence[tuple[int, int, int]],
        features: Features,
        deadline: Deadline,
    ) -> None:
        converse, packed = cache(network.calculus._converse), array("I")
        for x, label, y in links:
            packed.extend((x, y, label, converse(label)))
        self._core = _core.RectangleSearch(
            len(network._numbers), packed.tobytes(), _relations(features)
        )
        self._limit = _core.Limit(deadline.left(), deadline.poll)
        self.head_start = min(_HEAD_START * len(links), 200 * _TURN)

    def run(self, steps: int) -> list[int] | None:
        return self._core.places() if self._core.run(steps, self._limit) else None


@cache
def _relations(features: Features) -> bytes:
    """To the square from 2 to 6, for each of the five zones that each side can lie in."""
    spans = list(product((0, 2, 3, 6, 7), (1, 2, 4, 6, 8)))
    return bytes(
        features.masks[by_coordinates(features.name, (a, b, c, d), (2, 2, 6, 6))]
        if a < c and b < d
        else 0
        for (a, c), (b, d) in product(spans, repeat=2)
    )


def place_by_search(
    formula: Callable[[], OrderFormula], local: LocalSearch | None, deadline: Deadline
) -> list[int] | None:
    if local is not None and (places := local.run(local.head_start)) is not None:
        return places

    import clingo

    control = clingo.Control(["--heuristic=vmtf", "--save-progress=1"])
    solver = formula().register(control)
    with control.solve(async_=True) as handle:
        while not handle.wait(0 if local else 0.05):
            deadline.poll()
            if local is not None and (places := local.run(_TURN)) is not None:
                return places
        return solver.places() if handle.get().satisfiable else None

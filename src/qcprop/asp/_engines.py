"""The engines: which rule files each one uses, and which laws it needs."""

from __future__ import annotations

from typing import NamedTuple

from qcprop._errors import Refusal, unknown
from qcprop.calculus._calculus import Calculus
from qcprop.calculus._laws import (
    CYCLE,
    NEUTRAL_IDENTITY,
    UNIQUE_CONVERSES,
    counter_example,
    require,
)
from qcprop.calculus._load import load_calculus


class Engine(NamedTuple):
    name: str
    guess: tuple[str, ...]  # the files that define true/3
    table: tuple[str, ...] = ()  # the files that enforce the table; none if a propagator does
    laws: tuple[str, ...] = ()
    mentioned: bool = False  # whether only the mentioned pairs get true/3 atoms

    @property
    def propagates(self) -> bool:
        return not self.table

    def accept(self, calculus: Calculus) -> None:
        require(calculus, self.laws, f"engine {self.name}")


_ONE_DIRECTION = ("guess", "converse")
_ENGINES = (
    Engine("gen0", ("guess-ordered",), ("gen0",)),
    Engine("gen1", _ONE_DIRECTION, ("gen1",), (UNIQUE_CONVERSES, CYCLE)),
    Engine("gen2", _ONE_DIRECTION, ("gen2",), (UNIQUE_CONVERSES, NEUTRAL_IDENTITY, CYCLE)),
    Engine("gen3", _ONE_DIRECTION),
    Engine("native", _ONE_DIRECTION),
)

ENGINES = tuple(engine.name for engine in _ENGINES)


PAIRS = ("all", "mentioned")


def engines_for(calculus: str | Calculus) -> tuple[str, ...]:
    """The engines whose laws a calculus obeys.

    >>> engines_for("rcd")
    ('gen0', 'gen3', 'native')
    """
    loaded = load_calculus(calculus)
    return tuple(
        e.name for e in _ENGINES if not any(counter_example(loaded, law) for law in e.laws)
    )


def find_engine(name: str, pairs: str = "all", calculus: Calculus | None = None) -> Engine:
    """``grounded`` stands for the best grounded engine that the calculus is known to allow."""
    if name == "grounded":
        allowed = () if calculus is None else engines_for(calculus)
        name = next((best for best in ("gen2", "gen1") if best in allowed), "gen0")
    if pairs not in PAIRS:
        raise unknown("pairs", pairs, PAIRS)
    if name not in ENGINES:
        raise unknown("engine", name, [*ENGINES, "grounded"])
    engine = _ENGINES[ENGINES.index(name)]
    if pairs == "all":
        return engine
    if name != "native":
        raise Refusal(
            f"engine {name} enforces the table through true/3 atoms, so it needs them on every "
            "pair; --pairs=mentioned needs the native engine"
        )
    return engine._replace(guess=("guess-mentioned", "converse"), mentioned=True)

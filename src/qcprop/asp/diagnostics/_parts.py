"""The statements that one call of `ground` instantiates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import clingo

from qcprop.asp._program import Block
from qcprop.syntax._statements import Statement

#: The value of each parameter of a ``#program`` directive, in order.
Part = dict[str, clingo.Symbol]


class Grounded(NamedTuple):
    """Statements, with each way in which they are grounded."""

    statements: list[Statement]
    parts: list[Part]


def grounded(
    blocks: Sequence[Block], parts: Sequence[tuple[str, Sequence[clingo.Symbol]]]
) -> Iterator[Grounded]:
    """`parts` is the argument of `ground`."""
    for block in blocks:
        values = [
            dict(zip(block.parameters, arguments, strict=True))
            for name, arguments in parts
            if name == block.name and len(arguments) == len(block.parameters)
        ]
        if values:
            yield Grounded(block.statements, values)

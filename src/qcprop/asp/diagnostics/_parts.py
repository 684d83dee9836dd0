"""The statements that one call of `ground` instantiates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import clingo

from qcprop.asp._hooks import Part
from qcprop.asp._program import Block
from qcprop.syntax._statements import Statement

#: The value of each parameter of a ``#program`` directive, in order.
Substitution = dict[str, clingo.Symbol]


class Grounded(NamedTuple):
    """Statements, with each way in which they are grounded."""

    statements: list[Statement]
    substitutions: list[Substitution]


def grounded(blocks: Sequence[Block], parts: Sequence[Part]) -> Iterator[Grounded]:
    """`parts` is the argument of `ground`."""
    for block in blocks:
        substitutions = [
            dict(zip(block.parameters, arguments, strict=True))
            for name, arguments in parts
            if name == block.name and len(arguments) == len(block.parameters)
        ]
        if substitutions:
            yield Grounded(block.statements, substitutions)

"""`qcprop minimal`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qcprop._network import Constraint
from qcprop.cli import _each
from qcprop.reasoning._minimal import MinimalResult, minimal


def run(arguments: list[str]) -> int:
    parser = _each.parser(
        "minimal",
        "Keep on each pair just the relations that occur in a scenario.",
        "day.csv -C allen --between lunch day",
    )
    parser.add_argument("--between", nargs=2, metavar=("X", "Y"), help="ask about one pair only")
    options = parser.parse_intermixed_args(arguments)

    def constraints(result: MinimalResult) -> Sequence[Constraint]:
        if options.between and result.network is not None:
            return result.network.constraints  # the answer, even if it is "anything"
        return _each.informative(result.network)

    return _each.report(
        options,
        partial(minimal, between=options.between, time_limit=options.time_limit),
        lambda result: {"network": _each.constraints_json(constraints(result))},
        lambda result: map(str, constraints(result)),
    )

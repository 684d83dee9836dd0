"""`qcprop redundant`."""

from __future__ import annotations

from qcprop._network import Network
from qcprop.cli import _each
from qcprop.reasoning._redundant import RedundantResult, redundant


def run(arguments: list[str]) -> int:
    parser = _each.parser(
        "redundant",
        "List constraints that can all go without changing the scenarios.",
        "map.csv -C rcc8 --pruned smaller.csv",
    )
    parser.add_argument("--pruned", metavar="FILE", help="write what is left here")
    options = parser.parse_intermixed_args(arguments)

    def answer(network: Network) -> RedundantResult:
        result = redundant(network, time_limit=options.time_limit)
        _each.save(result.network, options.pruned)
        return result

    return _each.report(
        options,
        answer,
        lambda result: {"redundant": _each.constraints_json(result.redundant, options.merge)},
        lambda result: (f"redundant: {_each.located(c)}" for c in result.redundant),
        only_one="pruned",
    )

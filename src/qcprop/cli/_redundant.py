"""`qcprop redundant`."""

from __future__ import annotations

from qcprop.cli import _batch, _files, _options
from qcprop.network._network import Network
from qcprop.network.formats._registry import format_to_write
from qcprop.reasoning._redundant import RedundantResult, redundant


def run(arguments: list[str]) -> int:
    parser = _batch.parser(
        "redundant",
        "List constraints that can all go without changing the scenarios.",
        "map.csv -C rcc8 --pruned smaller.csv",
    )
    _files.add_output(parser, "--pruned", help="write what is left here", check=format_to_write)
    _options.add_times(parser)
    options = parser.parse_intermixed_args(arguments)

    def answer(network: Network) -> RedundantResult:
        _batch.check_save(network, options.pruned)
        result = redundant(network, **_batch.solving(options))
        _batch.save(result.network, options.pruned)
        return result

    return _batch.report(
        options,
        answer,
        lambda result: {"redundant": _batch.constraints_json(result.redundant, options.merge)},
        lambda result: (f"redundant: {_batch.located(c)}" for c in result.redundant),
        further_outputs=["pruned"],
    )

"""`qcprop convert`."""

from __future__ import annotations

from qcprop._errors import QcpropError, unknown
from qcprop.cli import _options
from qcprop.formats._networks import FORMATS, format_by_suffix, write_networks


def run(arguments: list[str]) -> int:
    parser = _options.parser(
        "convert",
        "Rewrite networks in another format, and report what that cannot hold.",
        "day.csv -C allen --to csp",
    )
    _options.add_network_files(parser)
    parser.add_argument("--to", choices=FORMATS, help="default: by the suffix of the output")
    parser.add_argument("--network", metavar="NAME", help="take only this one of several")
    options = parser.parse_intermixed_args(arguments)
    target = options.output or "-"
    if not (format := options.to or format_by_suffix(target)):
        raise QcpropError(f"name a format with --to: {', '.join(FORMATS)}")
    networks = [network for path in options.files for network in _options.read(options, path)]
    if options.network is not None:
        names = [network.name for network in networks]
        if options.network not in names:
            raise unknown("network", options.network, names)
        networks = [networks[names.index(options.network)]]
    write_networks(networks, target, format)
    return 0

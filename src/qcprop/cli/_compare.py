"""`qcprop compare`."""

from __future__ import annotations

import argparse
import json
import re
import shlex
from dataclasses import asdict

from qcprop._errors import QcpropError
from qcprop._output import output
from qcprop.asp._compare import Measurement, compare
from qcprop.asp._engines import ENGINES
from qcprop.cli import _options

_ROW = "{:<8}{:<15}{:>10}{:>10}{:>10}{:>12}{:>12}  {}"


def _size(text: str) -> int:
    found = re.fullmatch(r"(.+?) *(?:([KMGT])(?:i?B)?)?", text, re.IGNORECASE)
    if not found:
        raise argparse.ArgumentTypeError("give a size such as 500M or 2G")
    return int(_options.positive(found[1]) * 1024 ** " KMGT".index((found[2] or "M").upper()))


def _row(run: Measurement) -> str:
    megabytes = None if run.peak_bytes is None else run.peak_bytes / 2**20
    figures = (
        "-" if value is None else format(value, style)
        for value, style in (
            (run.ground_seconds, ".2f"),
            (run.solve_seconds, ".2f"),
            (megabytes, ",.0f"),
            (run.atoms, ","),
            (run.rules, ","),
        )
    )
    note = f"cost {' '.join(map(str, run.cost))}" if run.cost else run.reason or ""
    return _ROW.format(run.engine, run.status, *figures, note).rstrip()


def run(arguments: list[str]) -> int:
    parser = _options.parser(
        "compare",
        "Run one program on several engines, each in its own process. Fails if they disagree.",
        "frequencies.lp sites.lp -C rcc5 --engines gen2,native --time-limit 60",
        programs=True,
    )
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--engines", default=",".join(ENGINES), help="default: %(default)s")
    _options.add_time_limit(parser, "engine")
    parser.add_argument(
        "--memory-limit", type=_size, metavar="SIZE", help="megabytes, or with a unit: 2G"
    )
    parser.add_argument("-c", "--const", action="append", default=[], metavar="NAME=TERM")
    parser.add_argument(
        "--clingo", type=shlex.split, default=[], metavar="OPTIONS", help='as in --clingo="-t 2"'
    )
    _options.add_json(parser)
    options = parser.parse_intermixed_args(arguments)
    runs = compare(
        options.files,
        options.calculus,
        [name.strip() for name in options.engines.split(",")],
        pairs=options.pairs,
        time_limit=options.time_limit,
        memory_limit=options.memory_limit,
        options=[*options.clingo, *(f"--const={const}" for const in options.const)],
    )
    statuses: list[str] = []
    with output(options.output) as out:
        for measurement in runs:
            if options.json:
                line = json.dumps({"name": " ".join(options.files), **asdict(measurement)})
            else:
                line = _row(measurement)
                if not statuses:
                    titles = (
                        "engine",
                        "status",
                        "ground s",
                        "solve s",
                        "peak MB",
                        "atoms",
                        "rules",
                    )
                    print(_ROW.format(*titles, "").rstrip(), file=out)
            print(line, file=out, flush=True)
            statuses.append(measurement.status)
    if set(statuses) == {"refused"}:
        raise QcpropError("every engine refused this calculus")
    return _options.exit_status(statuses)

"""The options and exit statuses that commands share."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterable

from qcprop.calculus._builtin import CALCULI


def parser(command: str, description: str, example: str) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        prog=f"qcprop {command}",
        description=description,
        epilog=f"example:\n  qcprop {command} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or every abbreviation would have to keep working
    )
    made.add_argument("-C", "--calculus", metavar="NAME", help=", ".join(CALCULI))
    made.add_argument("-o", "--output", metavar="FILE", help="write here, not to standard output")
    return made


def add_json(made: argparse.ArgumentParser) -> None:
    made.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_time_limit(made: argparse.ArgumentParser, per: str) -> None:
    made.add_argument("--time-limit", type=positive, metavar="SECONDS", help=f"for each {per}")


def positive(text: str) -> float:
    try:
        if 0 < (number := float(text)) < math.inf:
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def exit_status(statuses: Iterable[str]) -> int:
    found = set(statuses)
    if found & {"unknown", "timeout", "memout"}:
        return 3
    return 1 if found & {"inconsistent", "unsatisfiable"} else 0

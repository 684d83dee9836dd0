"""What the command line asks of clingo, where clingo's API does not tell an application."""

from __future__ import annotations

import os
from collections.abc import Sequence
from itertools import pairwise


def print_ground_program(arguments: Sequence[str]) -> bool:
    if has_flag(arguments, "--text") or _values(arguments, "--output", "-o"):
        return True
    return has_flag(arguments, "--pre") or mode(arguments) == "gringo"


def print_text(arguments: Sequence[str]) -> bool:
    return has_flag(arguments, "--text") or "text" in _values(arguments, "--output", "-o")


def mode(arguments: Sequence[str]) -> str:
    """The value of ``--mode``."""
    return next(iter(_values(arguments, "--mode")), "clingo")


def silence_warnings(arguments: Sequence[str]) -> bool:
    return "none" in _values(arguments, "--warn", "-W")


def ask_for_help(arguments: Sequence[str]) -> bool:
    short = ("-h", "-h1", "-h2", "-h3")
    return has_flag(arguments, "--help") or any(argument in short for argument in arguments)


def has_flag(arguments: Sequence[str], name: str) -> bool:
    return any(spells(argument, name) for argument in arguments)


def spells(argument: str, name: str) -> bool:
    """clingo accepts any beginning of an option's name, and stops if it fits another too."""
    flag, _, _ = argument.partition("=")
    return len(flag) > len("--") and name.startswith(flag)


def first_missing_file(arguments: Sequence[str]) -> str | None:
    """An argument that can only be an input file, yet is none. clingo would exit with 128."""
    for before, argument in pairwise(["", *arguments]):
        may_be_value = before.startswith("-") and "=" not in before
        if may_be_value and not argument.endswith((".lp", ".csv", ".csp")):
            continue
        if not (argument.startswith("-") or argument.isdigit() or os.path.exists(argument)):
            return argument
    return None


def take_option(
    arguments: Sequence[str], name: str, short: str | None = None
) -> tuple[list[str], list[str]]:
    """The values of an option, and all other arguments."""
    values = []
    others = []
    waiting = iter(arguments)
    for argument in waiting:
        if spells(argument, name):
            values.append(argument.partition("=")[2] or next(waiting, ""))
        elif short and argument.startswith(short):
            values.append(argument.removeprefix(short) or next(waiting, ""))
        else:
            others.append(argument)
    return values, others


def _values(arguments: Sequence[str], name: str, short: str | None = None) -> list[str]:
    """Of an option that takes keywords, whose case clingo ignores."""
    values, _ = take_option(arguments, name, short)
    return [value.lower() for value in values]


def named_files(arguments: Sequence[str]) -> list[str]:
    """The files that exist, among the arguments and the values of options."""
    names = (a.partition("=")[2] if a.startswith("--") else a for a in arguments)
    return list(filter(os.path.isfile, names))

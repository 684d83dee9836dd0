"""Keeps what clingo writes off the inputs. It starts writing before it has read anything."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Sequence

from qcprop._util.files import note_input, note_output
from qcprop.asp._named_calculi import by_name
from qcprop.asp._sources import note_programs
from qcprop.asp.app import _arguments


def protect_inputs(arguments: Sequence[str]) -> None:
    """Raises a `QcpropError` if standard output or the file of --lemma-out is an input."""
    targets, others = _arguments.take_option(arguments, "--lemma-out")
    _, others = _arguments.take_option(others, "--picture")  # it is noted when it is parsed
    files = _arguments.named_files(others)
    note_output("-")
    for target in targets:
        if target not in ("-", "stdout"):
            note_output(target, "--lemma-out")
    for path in files:
        note_input(path)
    if any(map(os.path.isfile, targets)) or _is_appending():
        # clingo is about to change that file, so the readers must see their files now.
        note_programs(["-", *files])
        calculi, _ = _arguments.take_option(others, "--calculus", "-C")
        by_name(calculi or None)


def _is_appending() -> bool:
    """Whether standard output is a file that has content already."""
    try:
        status = os.fstat(sys.stdout.fileno())
    except (OSError, ValueError):
        return False
    return stat.S_ISREG(status.st_mode) and status.st_size > 0

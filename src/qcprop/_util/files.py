"""The files that a command reads and writes, so that none of them is written over.

Whatever opens a file for a command calls `note_input` or `note_output` first. A clash is an error
as soon as its second file is noted. Outside a command nothing is recorded, since a Python program
may well mean to replace a file that it has read.
"""

from __future__ import annotations

import os
import re
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, TextIO

from qcprop._util.errors import QcpropError

_MAX_LINKS = 40  # in a chain of symbolic links, as on Linux

# The device and inode of a file. One that is yet to be made has those of its folder, and its name.
_Identity = tuple[int, int, str]


class _Output(NamedTuple):
    path: str
    identity: _Identity | None
    #: Whether the command was started with it open, as it is with standard output.
    is_open: bool


class _Record:
    def __init__(self) -> None:
        self.inputs: dict[_Identity, str] = {}
        #: By the option that names each.
        self.outputs: dict[str, _Output] = {}
        self.lock = threading.Lock()


_record: _Record | None = None


@contextmanager
def recording_files() -> Iterator[None]:
    """The block is one command."""
    global _record
    previous = _record
    _record = _Record()
    try:
        yield
    finally:
        _record = previous


def in_command() -> bool:
    return _record is not None


def note_input(path: str) -> None:
    """Records a file that is read, or standard input for "-". Refuses one that is an output."""
    if _record is None:
        return
    identity = _identity(path, sys.stdin)
    if identity is None:
        return
    with _record.lock:
        _record.inputs.setdefault(identity, path)
        for output in _record.outputs.values():
            if output.identity == identity:
                raise _overwrites(output.path, path)


def note_output(path: str, option: str | None = None) -> None:
    """Records a file that is written, or standard output for "-".

    It refuses an input or another output. Without `option`, a path that is recorded already is
    taken for that same output.
    """
    if _record is None:
        return
    identity = _identity(path, sys.stdout) or _future_identity(path)
    new = _Output(path, identity, path == "-" or descriptor_of(path) is not None)
    with _record.lock:
        if identity in _record.inputs:
            raise _overwrites(path, _record.inputs[identity])
        if option is None and any(old.path == path for old in _record.outputs.values()):
            return
        for other, old in _record.outputs.items():
            # What goes through open descriptors is appended, so neither output harms the other.
            both_open = old.is_open and new.is_open
            if identity and old.identity == identity and other != option and not both_open:
                raise QcpropError(f"{_named(old.path, path)} is named for two outputs")
        _record.outputs[option or path] = new


def descriptor_of(path: str) -> int | None:
    """The open descriptor that a path such as /dev/stdout or /dev/fd/3 stands for, if any."""
    folders = {os.path.realpath("/dev/fd"), os.path.realpath("/proc/self/fd")}
    for _ in range(_MAX_LINKS):
        folder, name = os.path.split(path)
        if re.fullmatch("[0-9]{1,9}", name) and os.path.realpath(folder) in folders:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _identity(path: str, standard: TextIO | None) -> _Identity | None:
    """None if there is no such file, or if it is a device, which holds nothing to lose."""
    try:
        status = os.fstat(standard.fileno()) if path == "-" and standard else os.stat(path)
    except (OSError, ValueError):
        return None
    if stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode):
        # Windows gives every pipe the inode 0.
        return (status.st_dev, status.st_ino, "") if status.st_ino else None
    return None


def _future_identity(path: str) -> _Identity | None:
    if path == "-" or os.path.exists(path):
        return None
    folder, name = os.path.split(os.path.realpath(path))
    try:
        status = os.stat(folder)
    except OSError:
        return None
    # The usual file systems of these two ignore case.
    ignores_case = sys.platform in ("darwin", "win32")
    return status.st_dev, status.st_ino, name.casefold() if ignores_case else name


def _named(first: str, second: str) -> str:
    names = ["standard output" if path == "-" else path for path in (first, second)]
    return names[0] if first == second else f"{names[0]}, which is also {names[1]},"


def _overwrites(output: str, source: str) -> QcpropError:
    written = "standard output" if output == "-" else output
    read = "standard input" if source == "-" else source
    which = "" if read == written else f" ({read})"
    return QcpropError(f"writing {written} would overwrite an input{which}; name another file")

"""Names as clingo's terms."""

from __future__ import annotations

import re

from qcprop._util.errors import QcpropError

_CONSTANT = re.compile(r"[a-z][A-Za-z0-9_]*")
_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,9}")


def string_term(text: str) -> str:
    """A text as a quoted string. Raises `QcpropError` for a character that clingo cannot hold."""
    if "\0" in text or (not text.isascii() and re.search("[\ud800-\udfff]", text)):
        raise QcpropError(f"a logic program cannot hold the name {text!r}")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def term(name: str) -> str:
    """A name as a number or a constant where that spelling is exact, and a string otherwise."""
    if _CONSTANT.fullmatch(name) and name != "not":
        return name
    if _NUMBER.fullmatch(name) and abs(int(name)) < 2**31:
        return name
    return string_term(name)


def name_of(written: str) -> str:
    """The name that a term stands for, from the term as clingo prints it."""
    if not written.startswith('"'):
        return written
    return re.sub(r"\\(.)", lambda escape: "\n" if escape[1] == "n" else escape[1], written[1:-1])

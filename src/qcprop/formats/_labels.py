"""Labels as people write them: `b m`, `b|m`, `(b m)`, `{b, m}`, or `*` for any relation."""

from __future__ import annotations

import re

from qcprop._errors import QcpropError
from qcprop.calculus._calculus import Calculus

_SEPARATORS = re.compile(r"[|,;]")


def parse_label(calculus: Calculus, text: str) -> int:
    text = text.strip()
    if not text:
        raise QcpropError("the relation is missing; write * for any relation, or () for none")
    if calculus._spells(text):
        return calculus._mask([text])
    if text[0] + text[-1] in ("()", "{}", "[]"):
        text = text[1:-1]
    elif not _SEPARATORS.sub("", text).strip():
        raise QcpropError(f"{text!r} names no relation")
    label = 0
    for part in _SEPARATORS.split(text):
        words = part.split()
        while words:
            # A long name may have two words, as "met by" has.
            length = 2 if calculus._spells(" ".join(words[:2])) else 1
            name, words = " ".join(words[:length]), words[length:]
            anything = name == "*" and not calculus._spells(name)
            label |= calculus._universal if anything else calculus._mask([name])
    return label

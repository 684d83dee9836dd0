"""Text that is safe to show: nothing in it can move the cursor, colour or reorder a line."""

from __future__ import annotations

import re

# C0 and C1 controls, the separators of lines and paragraphs, and the controls of bidirectional
# text. Joiners are not among them, since emoji and several scripts need those.
_CONTROL = "[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]"
_LAYOUT = r"(\t|\r?\n)"


def escaped(line: object) -> str:
    """With each control character as in a Python string, line breaks too."""
    return re.sub(_CONTROL, lambda control: ascii(control[0])[1:-1], str(line))


def escaped_lines(text: object) -> str:
    """The same, but line ends and tabs stay."""
    parts = re.split(_LAYOUT, str(text))
    parts[::2] = map(escaped, parts[::2])
    return "".join(parts)

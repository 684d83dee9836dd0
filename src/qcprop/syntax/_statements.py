"""Cuts a logic program into statements, so that `clingo.ast` parses only those that matter.

A file cannot go to `clingo.ast` whole. Its parser follows ``#include``, costs many microseconds
of Python for each fact, and ends the process if it has to quote a character that is not ASCII.
This module knows only where clingo's comments, strings and scripts end. What a statement says
is left to `parse`, the only function here that imports clingo.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from qcprop.syntax._text import fault

if TYPE_CHECKING:
    from clingo.ast import AST

STRING = r'"(?:[^"\\\n]|\\["\\n])*"'

_WHITESPACE = " \t\r\n"  # clingo knows no other
_STRING = re.compile(STRING)
_TOKEN = re.compile(rf'{STRING}|%\*|(?:%|#!)[^\n]*|#script\b|\.\.|[."{{}}\]]')
# In a block comment, a lone % hides the rest of its line, with any *% on it.
_COMMENT_TOKEN = r"%\*|\*%|%[^\n]*"
_LINE_COMMENTS = r"\s*(?:%(?!\*)[^\n]*\n\s*)*"
# The weight of a weak constraint, like the value of an external, comes after the dot.
_BRACKET = re.compile(rf"{_LINE_COMMENTS}\[")
_THEORY_ATOM = re.compile(r"&\s*(?P<name>[\w']+)\s*(?P<next>[({])")

# The fast path: an atom and a dot, with no comment between them.
_ARGUMENT_TEXT = r"[-+*/\w\s(),;']*"
_FACT = rf"-?_*[a-z][\w']*(?:\({_ARGUMENT_TEXT}(?:(?:{STRING}|\.\.){_ARGUMENT_TEXT})*)?\.(?!\.)"
_ONE_FACT = rf"{_LINE_COMMENTS}({_FACT})"
# At most 1,000, since the matcher keeps memory for each repetition.
_RUN_OF_FACTS = rf"{_LINE_COMMENTS}(?!\s)((?:\s*{_FACT}){{1,1000}})"


class Statement(NamedTuple):
    """The text of a statement, with its line breaks but without its comments."""

    path: str
    line: int
    text: str

    def outside_strings(self) -> str:
        return _STRING.sub('""', self.text)

    def line_of(self, node: AST) -> int:
        """The line in the file, for a node that `parse` made of this statement."""
        return self.line + int(node.location.begin.line) - 1


def split(text: str, path: str, *, join_facts: bool = False) -> Iterator[Statement]:
    """Yield the statements of a program. The last one may lack its dot.

    A script comes without its body. With `join_facts`, consecutive facts may come as one
    `Statement`, which is several times faster.

    Raises `QcpropError` for a string, comment or script that never ends.
    """
    facts = re.compile(_RUN_OF_FACTS if join_facts else _ONE_FACT, re.ASCII)
    position = 0
    line = 1  # of `position`
    while position < len(text):
        found = facts.match(text, position)
        if found is not None:
            code = found[1]
            end = found.end()
        else:
            code, end = _next_statement(text, position, path)
            code = code.lstrip(_WHITESPACE)
        line += text.count("\n", position, end)
        position = end
        if code:
            yield Statement(path, line - code.count("\n"), code)


def require_ascii(statement: Statement) -> None:
    """Raise `QcpropError` for a character that clingo allows only in strings and comments."""
    if statement.text.isascii():
        return
    code = statement.outside_strings()
    if code.isascii():
        return
    position = next(at for at, character in enumerate(code) if not character.isascii())
    character = code[position]
    if character == "\ufeff":
        cause = "clingo cannot read a byte order mark; save the file as UTF-8 without one"
    elif character == "\ufffd":
        cause = "a byte that is neither ASCII nor UTF-8; save the file as UTF-8, and quote the name"
    else:
        cause = f"{character!r} is not ASCII, so it may stand only in a quoted string or a comment"
    raise fault(statement.path, statement.line + code.count("\n", 0, position), cause)


def theory_signatures(statement: Statement) -> Iterator[tuple[str, int]]:
    """The name and arity of each theory atom in a statement; a pool may give several."""
    if statement.text.startswith("#theory"):
        return
    code = statement.outside_strings()
    for atom in _THEORY_ATOM.finditer(code):
        if atom["next"] == "{":
            yield atom["name"], 0
            continue
        depth = 1
        arity = 0
        for character in code[atom.end() :]:
            if character in "()":
                depth += 1 if character == "(" else -1
            if depth == 0 or (depth == 1 and character == ";"):
                yield atom["name"], arity
                arity = 0
            elif depth == 1 and character == ",":
                arity += 1
            elif not character.isspace():
                arity = max(arity, 1)
            if depth == 0:
                break


def parse(statement: Statement) -> list[AST]:
    """The syntax trees of a statement, or of joined facts. Nothing is run or included.

    Raises `QcpropError` for a syntax error.
    """
    from clingo import ast

    require_ascii(statement)
    if "#include" in statement.text and "#include" in statement.outside_strings():
        raise fault(statement.path, statement.line, "#include is not followed here")
    trees: list[AST] = []
    messages: list[str] = []
    try:
        ast.parse_string(
            statement.text, trees.append, logger=lambda _, message: messages.append(message)
        )
    except RuntimeError as error:
        line, cause = split_message(messages[0] if messages else str(error))
        raise fault(statement.path, statement.line + line - 1, cause) from None
    return trees[1:]  # the parser starts with `#program base.`


def split_message(message: str) -> tuple[int, str]:
    """The line and the cause in clingo's message about a program that was given as a string."""
    found = re.match(r"<\w+>:(\d+):[-:\d]+: \w+: (.*)", message)
    if found is None:
        return 1, message
    return int(found[1]), found[2].rstrip(":")


def _next_statement(text: str, start: int, path: str) -> tuple[str, int]:
    """The statement from `start` on, without comments, and the position after it."""
    kept: list[str] = []
    copied = start  # `kept` covers the text up to here
    position = start
    open_braces = 0  # in a theory atom, a dot may be part of an operator
    after_dot = False
    while (token := _TOKEN.search(text, position)) is not None:
        word = token[0]
        position = token.end()
        if word == '"':
            raise fault(path, _line_at(text, position), "a malformed string")
        if word.startswith(("%", "#")):
            kept.append(text[copied : token.start()])
            if word == "%*":
                position = _comment_end(text, position, path)
            elif word == "#script":
                position = _script_end(text, position, path)
                kept.append(word)
            kept.append(" " + "\n" * text.count("\n", token.start(), position))
            copied = position
        elif word == "{":
            open_braces += 1
        elif word == "}":
            open_braces -= 1
        elif word == "." and open_braces <= 0:
            if _BRACKET.match(text, position) is None:
                break
            after_dot = True
        elif word == "]" and after_dot:
            break
    else:
        position = len(text)
    kept.append(text[copied:position])
    return "".join(kept), position


def _comment_end(text: str, start: int, path: str) -> int:
    depth = 1
    for token in re.compile(_COMMENT_TOKEN).finditer(text, start):
        if token[0] == "%*":
            depth += 1
        elif token[0] == "*%":
            depth -= 1
            if depth == 0:
                return token.end()
    cause = "this comment never ends; each %* needs its own *%, with no % before it on its line"
    raise fault(path, _line_at(text, start), cause)


def _script_end(text: str, start: int, path: str) -> int:
    end = text.find("#end", start)
    if end < 0:
        raise fault(path, _line_at(text, start), "this script has no #end")
    return end + len("#end")


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1

"""The user's program as syntax trees, for everything that `solve` needs to know of its text.

clingo loads the files by itself, which is fastest. Here each file is read once. A statement is
parsed when a question first concerns it, and never again, so that a large file of facts costs no
Python for each fact.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from qcprop._util.errors import QcpropError
from qcprop._util.files import note_input
from qcprop.asp._time_terms import GREATEST, TOO_LARGE
from qcprop.syntax._statements import Statement, parse, require_ascii, split, theory_signatures
from qcprop.syntax._terms import name_of

if TYPE_CHECKING:
    from clingo.ast import AST

_REPLACEMENT_CHARACTER = "\ufffd"  # what a byte that is not UTF-8 is read as
_SAVE_AS_UTF8 = "save the file as UTF-8"
# Each has too many digits to be sure of fitting into 31 bits.
_LONG_NUMBER = re.compile(r"(?<![\w'])(?:\d{10,}|0x[0-9A-Fa-f]{8,}|0o[0-7]{11,}|0b[01]{32,})")
_INCMODE = re.compile(r"#include\s*<\s*incmode\s*>\s*\.")
_SHOW_SIGNATURE = re.compile(r"#show\s*(?:-?\s*[_']*[a-z][\w']*\s*/\s*\d\w*\s*)?\.")
# How a file of each format begins. No program can.
_GROUND_FORMATS = {
    "aspif": r"asp \d",
    "smodels": r"\d+\s+\d+\s+\d",
    "DIMACS": r"(c\b[^\n]*\n)*p w?cnf\+? +\d",
    "OPB": r"\* #variable=",
}


class Parsed(NamedTuple):
    """The tree of one statement, and the text that it comes from."""

    tree: AST
    source: Statement

    def place(self, node: AST) -> str:
        """The file and line of a node of the tree."""
        return f"{self.source.path}:{self.source.line_of(node)}"


class Block(NamedTuple):
    """The statements from one ``#program`` directive to the next."""

    name: str
    parameters: tuple[str, ...]
    statements: list[Statement]


class ProgramText:
    """The statements of some files, and of all that they include.

    Raises `QcpropError` for a string, comment or script that never ends, for a character
    outside these that is not ASCII, and for a file that is ground already.
    """

    def __init__(self, paths: Sequence[str]) -> None:
        #: Whether the program has ``#include <incmode>``.
        self.incremental = False
        self._stretches: list[list[Statement]] = []
        for stretch in _follow_includes(paths, _checked_statements):
            # clingo's parser acts on an #include itself, and makes no tree of it.
            self._stretches.append([s for s in stretch if not s.text.startswith("#include")])
            if any(_INCMODE.fullmatch(statement.text) for statement in stretch):
                self.incremental = True
        self._statements = list(chain.from_iterable(self._stretches))
        self._trees: dict[Statement, list[AST]] = {}

    def shows_signatures(self) -> bool:
        """Whether ``#show.`` or ``#show p/1.`` occurs, after which clingo hides other atoms."""
        return any(_SHOW_SIGNATURE.fullmatch(statement.text) for statement in self._statements)

    def paths(self) -> set[str]:
        """Of the files that have a statement, the included ones too."""
        return {statement.path for statement in self._statements}

    def has_text(self, text: str) -> bool:
        """Whether a statement contains this text. Comments and scripts do not count."""
        return any(text in statement.text for statement in self._statements)

    def scripts(self) -> list[Statement]:
        return [statement for statement in self._statements if statement.text.startswith("#script")]

    def theory_signatures(self) -> set[tuple[str, int]]:
        """The name and arity of each theory atom."""
        statements = (statement for statement in self._statements if "&" in statement.text)
        return {signature for s in statements for signature in theory_signatures(s)}

    def mentioning(self, name: str, *, with_facts: bool = True) -> Iterator[Parsed]:
        """Each statement in which this name has arguments, and perhaps some others."""
        with_arguments = re.compile(rf"\b{re.escape(name)}\s*\(")
        for statement in self._statements:
            if not with_facts and ":" not in statement.text:
                continue
            if name in statement.text and with_arguments.search(statement.text):
                for tree in self._parse(statement):
                    yield Parsed(tree, statement)

    def containing(self, text: str) -> Iterator[Parsed]:
        """Each statement that contains this text anywhere."""
        for statement in self._statements:
            if text in statement.text:
                for tree in self._parse(statement):
                    yield Parsed(tree, statement)

    def undecodable_string(self) -> str | None:
        """A message about the first string that is not UTF-8, if there is one.

        clingo solves with such a string, but cannot hand it to Python.
        """
        for statement in self._statements:
            before, found, _ = statement.text.partition(_REPLACEMENT_CHARACTER)
            if found:
                line = statement.line + before.count("\n")
                return f"{statement.path}:{line}: this string is not UTF-8; {_SAVE_AS_UTF8}"
        return None

    def check_numbers(self) -> None:
        """Raises `QcpropError` for a number so large that clingo would read it as another."""
        for statement in self._statements:
            if _LONG_NUMBER.search(statement.text):
                check_numbers(statement)

    def theories(self) -> list[AST]:
        """The ``#theory`` statements."""
        found = (s for s in self._statements if s.text.startswith("#theory"))
        return [tree for statement in found for tree in self._parse(statement)]

    def parsed(self, statement: Statement) -> list[Parsed]:
        """The trees of one statement, or of joined facts."""
        return [Parsed(tree, statement) for tree in self._parse(statement)]

    def blocks(self) -> list[Block]:
        """The statements by ``#program`` directive.

        In clingo, an included file continues the block, and `base` resumes after it.
        """
        if not any(statement.text.startswith("#program") for statement in self._statements):
            return [Block("base", (), self._statements)]
        blocks = []
        for stretch in self._stretches:
            blocks.append(Block("base", (), []))
            for statement in stretch:
                if statement.text.startswith("#program"):
                    for tree in self._parse(statement):
                        names = tuple(parameter.name for parameter in tree.parameters)
                        blocks.append(Block(tree.name, names, []))
                else:
                    blocks[-1].statements.append(statement)
        return blocks

    def _parse(self, statement: Statement) -> list[AST]:
        if statement not in self._trees:
            try:
                self._trees[statement] = parse(statement)
            except QcpropError:
                # clingo is the judge of syntax, and reports errors when it loads the file.
                self._trees[statement] = []
        return self._trees[statement]


def check_numbers(statement: Statement) -> None:
    """As `ProgramText.check_numbers`. A statement on line 0 is from the command line."""
    code = statement.outside_strings()
    for number in _LONG_NUMBER.finditer(code):
        digits = number[0]
        # Python refuses to convert thousands of decimal digits.
        if (float(digits) if digits.isdigit() else int(digits, 0)) > GREATEST:
            line = statement.line + code.count("\n", 0, number.start())
            place = f"{statement.path}:{line}" if statement.line else statement.path
            raise QcpropError(f"{place}: {digits} {TOO_LARGE}")


def note_includes(paths: Sequence[str]) -> None:
    """Notes these files as inputs, and those that they include, without parsing them."""
    _follow_includes(paths, _statements_if_including)


def _follow_includes(
    paths: Sequence[str], statements_of: Callable[[str], Iterator[Statement]]
) -> list[list[Statement]]:
    """The statements with each included file in its place, cut wherever a file ends.

    As in clingo, no file is read twice. An ``#include`` that names no file stays a statement.
    """
    seen = set()

    def is_first_visit(path: str) -> bool:
        real_path = os.path.realpath(path)
        is_first = real_path not in seen
        seen.add(real_path)
        return is_first

    given = [path for path in paths if is_first_visit(path)]
    unfinished = [statements_of(path) for path in reversed(given)]
    stretches = []
    stretch: list[Statement] = []
    while unfinished:
        statement = next(unfinished[-1], None)
        if statement is None:
            unfinished.pop()
            stretches.append(stretch)
            stretch = []
            continue
        included = _included_file(statement)
        if included is None:
            stretch.append(statement)
        elif is_first_visit(included):
            unfinished.append(statements_of(included))
    return stretches


def _checked_statements(path: str) -> Iterator[Statement]:
    text = _read_program(path)
    _refuse_ground_program(text, path)
    for statement in split(text, path, join_facts=True):
        require_ascii(statement)
        if statement.text.startswith("#script") and _REPLACEMENT_CHARACTER in text:
            _check_script(statement)
        yield statement


def _statements_if_including(path: str) -> Iterator[Statement]:
    """They end at a fault in the text, which is reported when the program is loaded."""
    text = _read_program(path)
    if "#include" in text:
        with suppress(QcpropError):
            yield from split(text, path, join_facts=True)


def _read_program(path: str) -> str:
    note_input(path)
    with open(path, encoding="utf-8", errors="replace", newline="") as file:
        return file.read()


def _refuse_ground_program(text: str, path: str) -> None:
    """Its grounder has dropped the names of hidden atoms, and taken each true/3 atom for false."""
    for name, beginning in _GROUND_FORMATS.items():
        if re.match(beginning, text):
            raise QcpropError(
                f"{path}:1: this is a ground program ({name}), but the calculus must be grounded "
                "together with the rules that use it; give the program's source"
            )


def _check_script(statement: Statement) -> None:
    """Python cannot run a script that is not UTF-8, and clingo would print a traceback."""
    with open(statement.path, "rb") as file:
        lines = file.read().split(b"\n")
    _, _, rest = b"\n".join(lines[statement.line - 1 :]).partition(b"#script")
    script, _, _ = rest.partition(b"#end")
    try:
        script.decode()
    except UnicodeDecodeError as error:
        line = statement.line + script.count(b"\n", 0, error.start)
        cause = f"this script is not UTF-8; {_SAVE_AS_UTF8}"
        raise QcpropError(f"{statement.path}:{line}: {cause}") from None


def _included_file(statement: Statement) -> str | None:
    """The file that an ``#include`` names. It searches the folders that clingo does, in order."""
    if not statement.text.startswith("#include"):
        return None
    target = statement.text.removeprefix("#include").removesuffix(".").strip()
    if not target.startswith('"'):
        return None
    name = name_of(target)
    folders = ["", os.path.dirname(statement.path), *os.getenv("CLINGOPATH", "").split(os.pathsep)]
    paths = (os.path.join(folder, name) for folder in folders)
    return next(filter(os.path.isfile, paths), None)

"""Delimited text as spreadsheets save it: finds the delimiter, the header and the columns."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import compress, islice

from qcprop.syntax._text import fault, quoted

DELIMITERS = ",;\t"
_LOOKED_AT = 50  # rows that are not blank, in the search for a header


def heading(cell: str) -> str:
    """A column's name without letter case, padding, punctuation or a unit in brackets."""
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", cell.strip().casefold())


class Table:
    """The rows of a file that are not blank, under one delimiter."""

    def __init__(self, text: str, path: str, delimiter: str) -> None:
        self.path, self.delimiter = path, delimiter
        self._text = text

    @staticmethod
    def readings(text: str, path: str) -> list[Table]:
        """The file under each delimiter that it could have."""
        if declared := re.match(r'"?sep=([^\r\n])"?(?=[\r\n])', text, re.IGNORECASE):
            return [Table(text[declared.end() :], path, declared[1])]
        return [Table(text, path, delimiter) for delimiter in DELIMITERS]

    @staticmethod
    def widest(tables: Sequence[Table]) -> Table:
        """The reading that splits the first rows into the most cells."""
        return max(tables, key=lambda table: sum(len(row) for _, row in table.start()))

    def start(self) -> list[tuple[int, list[str]]]:
        """The first rows with their lines, cells stripped. Never fails: this may be no reading."""
        rows = self._numbered(self._text[: 2**18], strict=False)
        filled = ((line, [c.strip() for c in row]) for line, row in rows if "".join(row).strip())
        return list(islice(filled, _LOOKED_AT))

    def header(
        self, roles: Mapping[str, Sequence[str]], required: Collection[str]
    ) -> tuple[int, int, dict[str, int]] | None:
        """The line and width of the first row that names these columns, and each role's column.

        Of the names for a role, the first is its own and outranks the others.
        """
        for line, row in self.start():
            names = list(map(heading, row))
            found = {
                role: [i for i, name in enumerate(names) if name == spellings[0]]
                or [i for i, name in enumerate(names) if name in spellings]
                for role, spellings in roles.items()
            }
            if all(found[role] for role in required):
                for role, columns in found.items():
                    if len(columns) > 1:
                        both = " and ".join(quoted(row[i]) for i in columns[:2])
                        raise fault(self.path, line, f"columns {both} could both be {role}")
                return line, len(row), {role: at[0] for role, at in found.items() if at}
        return None

    def rows(self, after: int = 0) -> tuple[Sequence[int], list[list[str]]]:
        """The lines and the rows that follow a line. Cells keep their padding."""
        lines: Sequence[int]
        if '"' in self._text:
            numbered = [found for found in self._numbered(self._text, True) if found[0] > after]
            lines, rows = [line for line, _ in numbered], [row for _, row in numbered]
        else:
            # Each line is a row, so they need no counting.
            reader = csv.reader(io.StringIO(self._text, newline=""), delimiter=self.delimiter)
            try:
                rows = list(islice(reader, after, None))
            except csv.Error as error:
                raise fault(self.path, reader.line_num, error) from None
            lines = range(after + 1, after + 1 + len(rows))
        if not all(map(str.strip, map("".join, rows))):
            filled = list(map(str.strip, map("".join, rows)))
            lines, rows = list(compress(lines, filled)), list(compress(rows, filled))
        return lines, rows

    def _numbered(self, text: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
        if strict and self.delimiter != " ":
            # Padding after a closing quote is no fault. Inside quotes, "" is never followed so.
            text = re.sub(
                rf'(?:^|(?<=[\r\n{re.escape(self.delimiter)}]))( *"[^"]*(?:""[^"]*)*") *',
                r"\1",
                text,
            )
        file = io.StringIO(text, newline="")
        reader = csv.reader(file, delimiter=self.delimiter, skipinitialspace=True, strict=strict)
        line = 1
        try:
            for row in reader:
                yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            if strict:
                raise fault(self.path, line, f"check the quotes in this row: {error}") from None


def number(text: str, delimiter: str) -> float:
    """A number with a decimal point or comma. Raises a ValueError that says what is wrong."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}" + (r"\.\d\d0" if delimiter == ";" else r",\d{3}"), text):
        mark = "point" if delimiter == ";" else "comma"
        raise ValueError(f"{text!r} is ambiguous: its {mark} may mark decimals or thousands")
    if not re.fullmatch(r"[-+]?(\d{1,50}([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,2})?", text, re.ASCII):
        raise ValueError(f"{quoted(text)} is not a number")
    return int(text) if text.lstrip("+-").isdigit() else float(text.replace(",", "."))


def guarded(name: str) -> str:
    """A name as a cell that no spreadsheet takes for a formula, and that keeps its padding."""
    if name and name == name.strip() and (name[0] not in "=+-@'" or re.fullmatch(r"-\d+", name)):
        return name
    return f"'{name}'" if name[-1:].isspace() or name.endswith("'") else f"'{name}"


def unguarded(cell: str) -> str:
    cell = cell.strip()
    if cell.startswith("'"):
        for name in (cell[1:], cell[1:-1]):
            if guarded(name) == cell:
                return name
    return cell

"""The program files of one run: where they are, and what the user calls them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING

from qcprop._util.errors import missing_file
from qcprop._util.files import note_input
from qcprop.network.formats._registry import format_by_suffix

if TYPE_CHECKING:
    from qcprop.asp._program import ProgramText

#: What errors and restrictions call the text of a `Program`.
TEXT_NAME = "<text>"


def note_programs(names: Sequence[str]) -> None:
    """Notes as inputs the files that clingo or another process will read, and their includes."""
    from qcprop.asp._program import note_includes

    for name in names:
        note_input(name)
    # A pipe can be read only once, so its includes are found later, in its copy.
    files = [name for name in names if name != "-" and os.path.isfile(name)]
    note_includes([path for path in files if format_by_suffix(path) in (None, "lp")])


class Sources(ExitStack):
    """Pipes and standard input can be read only once, so they are copied to temporary files."""

    def __init__(self, files: Sequence[str], text: str | None = None) -> None:
        super().__init__()
        self._given = list(files) if files or text is not None else ["-"]
        self._text = text
        self._paths: dict[str, str] = {}  # what to open, and what the user calls it

    def paths(self) -> list[str]:
        """Files that can be read any number of times."""
        if not self._paths:
            for name in self._given:
                if name != "-" and (not os.path.exists(name) or os.path.isdir(name)):
                    raise missing_file(name)
                note_input(name)
            for name in self._given:
                if name != "-" and os.path.isfile(name):
                    self._paths[name] = name
                else:
                    self._paths[self._copy(name)] = name
            if self._text is not None:
                self._paths[self._saved(self._text.encode(errors="replace"))] = TEXT_NAME
        return list(self._paths)

    def split(self) -> tuple[list[str], list[str]]:
        """The paths of the programs, and of the files that hold plain networks."""
        plain = [p for p in self.paths() if format_by_suffix(p) not in (None, "lp")]
        return [path for path in self.paths() if path not in plain], plain

    def renamed(self, message: str) -> str:
        """A message of clingo's, with the user's names for the files."""
        for path, name in self._paths.items():
            message = message.replace(path, name)
        return message

    @cached_property
    def program(self) -> ProgramText:
        """The statements of all program files."""
        from qcprop.asp._program import ProgramText

        programs, _ = self.split()
        return ProgramText(programs)

    def _copy(self, name: str) -> str:
        # Reading comes first, so that a signal during the wait for input leaves no folder.
        with open(0 if name == "-" else name, "rb", closefd=name != "-") as source:
            content = source.read()
        return self._saved(content)

    def _saved(self, content: bytes) -> str:
        import tempfile

        path = os.path.join(self.enter_context(tempfile.TemporaryDirectory()), "input.lp")
        with open(path, "wb") as copy:
            copy.write(content)
        return path

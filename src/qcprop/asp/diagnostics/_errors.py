"""Says where in a program an error or a ground atom comes from."""

from __future__ import annotations

import clingo

from qcprop.asp._program_calculus import FaultyAtom
from qcprop.asp._sources import Sources


def error_message(error: BaseException, sources: Sources) -> str:
    """An error's message, with the file and line of the atom that caused it."""
    message = str(error) or type(error).__name__
    if isinstance(error, UnicodeError):
        message = sources.program.undecodable_string() or message
    if isinstance(error, FaultyAtom) and error.atom is not None:
        place = place_of_atom(error.atom, sources)
        if place is not None:
            message = f"{place}: {message}"
    return sources.renamed(message)


def place_of_atom(atom: clingo.Symbol, sources: Sources) -> str | None:
    """The file and line that a ground atom comes from, if that can be told."""
    # This parses statements, and a run with nothing to report is spared the import.
    from qcprop.asp.diagnostics._locate import locate

    return locate(atom, sources.program)

"""`qcprop solve`: a clingo application."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import clingo

from qcprop import __version__
from qcprop._errors import QcpropError, missing_file, warn
from qcprop.asp import _driver
from qcprop.asp._attach import Attachment, attachment_of
from qcprop.asp._engines import ENGINES
from qcprop.asp._sources import Sources
from qcprop.asp._steps import Part
from qcprop.calculus._builtin import CALCULI

_ERROR = 65
_CALCULUS_FACTS = {("relation", 1), ("table", 3), ("converse", 2), ("identity", 1)}
_NO_SOLVING = r"(^| )(--text|--output|-o|--mode[= ]gringo|--pre)"
_SHOW_SIGNATURE = r"#show\s*(\.|-?\s*_*[a-z][\w']*\s*/\s*\d+\s*\.)"


class _Application(clingo.Application):
    program_name = "qcprop solve"
    version = __version__

    def __init__(self, arguments: Sequence[str]) -> None:
        self.failed = False
        self._arguments = arguments
        self._options: dict[str, str] = {}
        self._sources = Sources([])
        self._attachment: Attachment | None = None  # clingo's control outlives `main`

    def register_options(self, options: clingo.ApplicationOptions) -> None:
        described = {
            "calculus,C": f"Use calculus <name>: {', '.join(CALCULI)}\n"
            "      (default: the program's relation/1 and table/3 facts)",
            "engine": f"Enforce the table by <name>: {', '.join(ENGINES)} [native]",
            "pairs": "Give true/3 atoms to these pairs: all [all]",
            "default": "Let this relation hold on each pair that has no constraint",
            "encoding": "Read .csv files in this code page",
        }
        for option, description in described.items():
            parser = self._parser(option.split(",")[0])
            options.add("qcprop Options", option, description, parser, argument="<name>")

    def _parser(self, name: str) -> Callable[[str], bool]:
        # Values are checked in `main`, where a wrong one gets a helpful message and status 65.
        def parse(value: str) -> bool:
            self._options[name] = value
            return True

        return parse

    def logger(self, code: clingo.MessageCode, message: str) -> None:
        print(self._sources.renamed(message), file=sys.stderr)

    def main(self, control: clingo.Control, files: Sequence[str]) -> None:
        with Sources(files) as self._sources:
            try:
                self._run(control)
            except (QcpropError, RuntimeError, OSError, MemoryError) as error:
                # clingo reports Ctrl-C and --time-limit by itself.
                if "stopped by signal" not in str(error):
                    self.failed = True
                    sys.stdout.flush()
                    print(f"*** ERROR: (qcprop): {self._sources.explain(error)}", file=sys.stderr)
                    # clingo's summary would call the faulty program unsatisfiable, and its fast
                    # exit would lose the status.
                    if "--fast-exit" in self._arguments or control.is_conflicting:
                        sys.stderr.flush()
                        os._exit(_ERROR)

    def _run(self, control: clingo.Control) -> None:
        procedure = _driver.load(control, self._sources, **self._options)
        self._attachment = attachment = attachment_of(control)
        assert attachment is not None
        if not self._sources.contains(_SHOW_SIGNATURE):
            _hide_our_atoms(control)
        _add_statistics(control, attachment)
        if attachment._engine.propagates and re.search(_NO_SOLVING, " ".join(self._arguments)):
            warn(
                "this ground program lacks the table, which a propagator enforces; "
                "to solve it elsewhere, choose a grounded engine such as --engine=gen0"
            )
        if procedure is not None:
            procedure(control)
        else:
            control.ground([("base", [])])
            control.solve()


def _hide_our_atoms(control: clingo.Control) -> None:
    """Shows every predicate but ours. Unlike a filter, this serves all of clingo's outputs."""
    ground, shown = control.ground, set[tuple[str, int, bool]]()

    def ground_and_show(parts: Sequence[Part] = (("base", ()),), context: Any = None) -> None:
        ground(parts, context)
        shows = []
        for name, arity, positive in control.symbolic_atoms.signatures:
            ours = name.startswith("_qc_") or (positive and (name, arity) in _CALCULUS_FACTS)
            if not ours and (name, arity, positive) not in shown:
                shown.add((name, arity, positive))
                signature = f"{'' if positive else '-'}{name}/{arity}"
                shows.append(f"#show {signature}. #defined {signature}.")
        if shows:
            control.add("_qc_show", [], "\n".join(shows))
            # Atoms are put out when a grounding ends.
            type(control).ground(control, [("_qc_show", [])])

    control.add("_qc_show", [], "#show.")  # or grounding would put out every atom at once
    vars(control)["ground"] = ground_and_show


def _add_statistics(control: clingo.Control, attachment: Attachment) -> None:
    solve = control.solve

    def solve_and_count(*arguments: Any, **options: Any) -> Any:
        return solve(*arguments, **{"on_statistics": attachment.on_statistics, **options})

    vars(control)["solve"] = solve_and_count


def _missing(arguments: Sequence[str]) -> Iterator[str]:
    """Arguments that can only be input files, yet are none. clingo would stop with status 128."""
    for before, argument in pairwise(["", *arguments]):
        may_be_value = before.startswith("-") and "=" not in before
        if may_be_value and not argument.endswith((".lp", ".csv", ".csp")):
            continue
        if not (argument.startswith("-") or argument.isdigit() or os.path.exists(argument)):
            yield argument


def run(arguments: Sequence[str]) -> int:
    for path in _missing(arguments):
        print(f"*** ERROR: (qcprop): {missing_file(path)}", file=sys.stderr)
        return _ERROR
    application = _Application(arguments)
    status = clingo.clingo_main(application, arguments)
    return _ERROR if application.failed else status

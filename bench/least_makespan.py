"""Lowers a variable of clingo-dl step by step, as its `--minimize-variable` does.

Only the clingo-dl executable has that option; its Python package lacks it. The script reports in
clingo's words.

    python least_makespan.py SECONDS VARIABLE FILE...
"""

from __future__ import annotations

import sys
import time

import clingo
from clingo import ast
from clingodl import ClingoDLTheory


def main(seconds: float, variable: str, paths: list[str]) -> None:
    deadline = time.monotonic() + seconds
    tighten = f"#program tighten(k). &diff{{ {variable} - 0 }} <= k."
    theory = ClingoDLTheory()
    control = clingo.Control()
    theory.register(control)
    with ast.ProgramBuilder(control) as builder:
        ast.parse_files(paths, lambda statement: theory.rewrite_ast(statement, builder.add))
        ast.parse_string(tighten, lambda statement: theory.rewrite_ast(statement, builder.add))
    control.ground([("base", [])])
    makespans: list[int] = []

    def note(model: clingo.Model) -> None:
        theory.on_model(model)
        values = {str(name): value for name, value in theory.assignment(model.thread_id)}
        makespans.append(int(values[variable]))
        print(f"Optimization: {makespans[-1]}", flush=True)

    while True:
        theory.prepare(control)
        with control.solve(on_model=note, async_=True) as handle:
            if not handle.wait(max(deadline - time.monotonic(), 0)):
                return
            if handle.get().unsatisfiable:
                print("OPTIMUM FOUND" if makespans else "UNSATISFIABLE")
                return
        control.ground([("tighten", [clingo.Number(makespans[-1] - 1)])])


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2], sys.argv[3:])

"""Programs with atoms for the mentioned pairs only."""

from __future__ import annotations

from pathlib import Path

import programs
from contest import clingo_answer
from harness import agree, race, saved, solve, study, target

import qcprop

CALCULI = ("rcc8", "allen")


def many_elements(folder: Path) -> None:
    """Three colours suffice for any BA(n, 2), and the networks are planted. So there is a plan."""
    for calculus in CALCULI:
        commands = colourings(calculus, folder)
        tenth, whole = race(f"{calculus}, BA(n, 2)", commands, repeat=3, limit=60).values()
        agree(
            calculus, [("SATISFIABLE",), clingo_answer(tenth.output), clingo_answer(whole.output)]
        )
        target(f"{calculus}: 10,000 / 1,000 elements", whole.seconds / tenth.seconds, at_most=20)


def colourings(calculus: str, folder: Path) -> dict[str, list[object]]:
    """Writes the programs, and returns the command for each number of elements."""
    rules = folder / "rules.lp"
    rules.write_text(programs.COLOURING[calculus] + programs.COLOURING["both"])
    commands = {}
    for n in (1000, 10_000):
        network = qcprop.generate(calculus, "BA", n, m=2, planted=True, seed=study.seed)
        facts = saved(network, folder / f"{n}.lp")
        commands[str(n)] = solve([facts, rules], calculus, "--pairs=mentioned")
    return commands

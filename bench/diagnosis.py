"""explain, repair, minimal and redundant.

python bench/diagnosis.py [timebank] [counties] [random_repairs]
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

from harness import (
    DATA,
    QCPROP,
    Run,
    agree,
    clingo_dl,
    geometric_mean,
    has_data,
    main,
    race,
    target,
)

import qcprop

_ENDPOINTS = [sys.executable, Path(__file__).with_name("endpoints.py")]
_SECONDS = 10  # for each random network


def _costs(run: Run) -> tuple[str, ...]:
    if not run.output.startswith("{"):
        return tuple(run.output.split()) or ("?",)
    lines = map(json.loads, run.output.splitlines())
    return tuple(str(line["cost"]) if line["status"] == "optimal" else "?" for line in lines)


def timebank(_: Path) -> None:
    if not has_data():
        return
    files = sorted((DATA / "timebank").iterdir())
    names = ("check", "explain", "minimal", "repair")
    commands = {name: [*QCPROP, name, *files, "-Callen", "--json"] for name in names}
    if clingo_dl():
        commands["clingo-dl"] = [*_ENDPOINTS, 100, *files]
    runs = race(commands, repeat=3)
    for name in ("explain", "minimal"):
        target(f"{name} / check", runs[name].seconds / runs["check"].seconds, at_most=10)
    if peer := runs.get("clingo-dl"):
        agree("costs", [_costs(runs["repair"]), _costs(peer)])
        target("clingo-dl / repair", peer.seconds / runs["repair"].seconds, at_least=3)


def counties(folder: Path) -> None:
    if not has_data():
        return
    network = qcprop.read_network(path := DATA / "maps" / "us-counties.csv", "rcc8")
    inside = [c for c in network.constraints if c.relations == ("ntpp",)]
    network.add(inside[0].x, "ec", inside[-1].x)  # inner counties of two states
    qcprop.write_networks(network, faulty := folder / "faulty.csv")
    files = {"check": path, "explain": faulty, "redundant": path}
    runs = race({name: [*QCPROP, name, file, "-Crcc8"] for name, file in files.items()}, repeat=3)
    for name in ("explain", "redundant"):
        target(f"{name} / check", runs[name].seconds / runs["check"].seconds, at_most=20)


def random_repairs(folder: Path) -> None:
    """A run that proves no optimum counts with the time limit."""
    if not clingo_dl():
        return
    networks = [qcprop.generate("allen", "A", 20, d=d, seed=7) for d in (8, 9, 10, 11, 12, 14)]
    if has_data():
        networks += qcprop.read_networks(DATA / "networks" / "allen-repair-20.csp", "allen")
    proved, ratios = dict.fromkeys(["qcprop", "fctex", "clingo-dl"], 0), []
    for network in networks:
        print(network.name)
        qcprop.write_networks(network, path := folder / "network.csp")
        ours = [*QCPROP, "repair", path, "-Callen", "--json", f"--time-limit={_SECONDS}"]
        commands = [ours, [*ours, "--method=fctex"], [*_ENDPOINTS, _SECONDS, path]]
        runs = race(dict(zip(proved, commands, strict=True)), limit=2 * _SECONDS)
        costs = {name: _costs(run) for name, run in runs.items() if _costs(run) != ("?",)}
        agree(network.name, costs.values())
        for name in costs:
            proved[name] += 1
        own, *others = (min(run.seconds, _SECONDS) for run in runs.values())
        ratios += [min(others) / own] * bool(costs)
    print(f"  optima proved, of {len(networks)}: {proved}")
    target(
        "ours / the better peer, optima", proved.pop("qcprop") / max(proved.values()), at_least=1
    )
    target("the better peer / ours, time where any finished", geometric_mean(ratios), at_least=3)


if __name__ == "__main__":
    main(sys.argv[1:], timebank, counties, random_repairs)

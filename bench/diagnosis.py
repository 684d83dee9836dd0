"""explain, repair, minimal and redundant."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from statistics import geometric_mean

from harness import (
    DATA,
    QCPROP,
    Run,
    agree,
    clingo_dl,
    has_data,
    has_module,
    race,
    sized,
    study,
    target,
)

import qcprop

_ENDPOINTS = [sys.executable, Path(__file__).with_name("endpoints.py")]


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
    runs = race("timebank", commands, repeat=3)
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
    runs = race(
        "counties",
        {name: [*QCPROP, name, file, "-Crcc8"] for name, file in files.items()},
        repeat=3,
    )
    for name in ("explain", "redundant"):
        target(f"{name} / check", runs[name].seconds / runs["check"].seconds, at_most=20)


def random_repairs(folder: Path) -> None:
    """A run that proves no optimum counts with the time limit."""
    peers = {"fctex": has_module("pysat", "'qcprop[sat]'"), "clingo-dl": clingo_dl()}
    if not any(peers.values()):
        return
    seconds = min(sized(6, 3), study.time_limit)
    networks = [qcprop.generate("allen", "A", 20, d=d, seed=7) for d in (8, 9, 10, 11, 12, 14)]
    if not study.quick and has_data():
        networks += qcprop.read_networks(DATA / "networks" / "allen-repair-20.csp", "allen")
    proved, ratios = dict.fromkeys(["qcprop", *filter(peers.get, peers)], 0), []
    for network in networks:
        qcprop.write_networks(network, path := folder / "network.csp")
        ours = [*QCPROP, "repair", path, "-Callen", "--json", f"--time-limit={seconds}"]
        commands = {
            "qcprop": ours,
            "fctex": [*ours, "--method=fctex"],
            "clingo-dl": [*_ENDPOINTS, seconds, path],
        }
        runs = race(network.name, {name: commands[name] for name in proved}, limit=seconds + 1)
        costs = {name: _costs(run) for name, run in runs.items() if _costs(run) != ("?",)}
        agree(network.name, costs.values())
        for name in costs:
            proved[name] += 1
        own, *others = (min(run.seconds, seconds) for run in runs.values())
        ratios += [min(others) / own] * bool(costs)
    print(f"  optima proved, of {len(networks)}: {proved}")
    target(
        "ours / the better peer, optima", proved.pop("qcprop") / max(proved.values()), at_least=1
    )
    target("the better peer / ours, time where any finished", geometric_mean(ratios), at_least=3)

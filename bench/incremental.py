"""Questions that take many probes, beside the one probe of `check`."""

from __future__ import annotations

import json
import random
from pathlib import Path

from harness import QCPROP, agree, race, saved, seeds, study, target

import qcprop


def large_questions(folder: Path) -> None:
    """On planted networks with tight labels. One pair is of two hubs, and one is random."""
    repairs = []
    minimals = []
    for seed in seeds(3):
        network = qcprop.generate("allen", "BA", 20_000, m=2, label_size=2, planted=True, seed=seed)
        arguments = [saved(network, folder / "network.csp"), "-Callen", "--json"]
        pairs = {"hubs": [0, 1], "random": random.Random(seed).sample(range(20_000), 2)}
        commands = {name: [*QCPROP, name, *arguments] for name in ("check", "repair")}
        for name, pair in pairs.items():
            commands[name] = [*QCPROP, "minimal", *arguments, "--between", *pair]
        runs = race(network.name, commands, repeat=3, limit=60)
        answers = {name: json.loads(run.output) for name, run in runs.items()}
        agree("check", [answers["check"]["status"], "consistent"])
        agree("repair", [answers["repair"]["cost"], 0])
        repairs.append(runs["repair"].seconds / runs["check"].seconds)
        for name, (x, y) in pairs.items():
            label = tuple(answers[name]["network"][0]["relations"])
            agree("minimal", [label, _label_by_checks(network, x, y)])
            minimals.append(runs[name].seconds / runs["check"].seconds)
    target("repair / check, at worst", max(repairs), at_most=3)
    target("minimal --between / check, at worst", max(minimals), at_most=15)


def _label_by_checks(network: qcprop.Network, x: object, y: object) -> tuple[str, ...]:
    """By a cold start for each relation."""
    rows = network.constraints
    return tuple(
        relation
        for relation in network.calculus.relations
        if qcprop.check(qcprop.Network("allen", [*rows, (x, [relation], y)]))
    )


def many_questions(folder: Path) -> None:
    """10,000 questions, on random pairs and on constrained ones. A sample is checked cold."""
    for label_size in (6.5, 1, 2):
        _many_questions(folder, label_size, seeds(3))


def _many_questions(folder: Path, label_size: float, fresh: range) -> None:
    size = 10_000
    ratios = []
    seconds = []
    for seed in fresh:
        network = qcprop.generate(
            "allen", "BA", size, m=2, label_size=label_size, planted=True, seed=seed
        )
        arguments = [saved(network, folder / "network.csp"), "-Callen", "--json"]
        chance = random.Random(seed)
        kinds = {
            "random": [chance.sample(network.elements, 2) for _ in range(size)],
            "constrained": [[c.x, c.y] for c in chance.sample(network.constraints, size)],
        }
        commands = {"check": [*QCPROP, "check", *arguments]}
        for kind, pairs in kinds.items():
            rows = [f"{x},{chance.choice(network.calculus.relations)},{y}\n" for x, y in pairs]
            (folder / f"{kind}.csv").write_text("".join(["x,relation,y\n", *rows]))
            commands[kind] = [*QCPROP, "ask", *arguments, "--questions", folder / f"{kind}.csv"]
        runs = race(f"{network.name}, labels of {label_size}", commands, repeat=3, limit=120)
        for kind in kinds:
            ratios.append(runs[kind].seconds / runs["check"].seconds)
            seconds.append(runs[kind].seconds)
            if not runs[kind].finished:
                continue
            answers = json.loads(runs[kind].output)["answers"]
            agree("answers", [len(answers), size])
            for answer in chance.sample(answers, 2):
                label = _label_by_checks(network, answer["x"], answer["y"])
                agree("ask", [tuple(answer["possible"]), label])
    if label_size == 2:
        target("labels of 2: seconds for 10,000 questions, at worst", max(seconds), at_most=60)
    else:
        what = f"labels of {label_size}: 10,000 questions / check, at worst"
        target(what, max(ratios), at_most=20)


def long_cycle(folder: Path) -> None:
    """One cycle of `b` rows, in their order and shuffled."""
    for shuffled in (False, True):
        commands = {}
        for size in (1000, 10_000):
            rows = [(x, "b", (x + 1) % size) for x in range(size)]
            if shuffled:
                random.Random(study.seed).shuffle(rows)
            path = saved(qcprop.Network("allen", rows), folder / f"{size}.csv")
            for name in ("explain", "repair"):
                commands[f"{name} {size}"] = [*QCPROP, name, path, "-Callen", "--json"]
        case = "shuffled" if shuffled else "in order"
        runs = race(case, commands, repeat=3, limit=60)
        for size in (1000, 10_000):
            agree("conflict", [len(json.loads(runs[f"explain {size}"].output)["conflict"]), size])
            agree("cost", [json.loads(runs[f"repair {size}"].output)["cost"], 1])
        for name in ("explain", "repair"):
            growth = runs[f"{name} 10000"].seconds / runs[f"{name} 1000"].seconds
            target(f"{name}, {case}: 10,000 / 1,000 rows", growth, at_most=15)


def long_dated_cycle(folder: Path) -> None:
    """A shuffled chain with least durations, whose last end is due one unit too early."""
    commands = {}
    for size in (3000, 30_000):
        rows = [(x, "b m", x + 1) for x in range(size - 1)]
        random.Random(study.seed).shuffle(rows)
        network = qcprop.Network("allen", rows)
        path = saved(network, folder / f"{size}.csv")
        for x in range(size):
            network.bound(x, duration=(2, None))
        network.bound(0, start=(0, None))
        network.bound(size - 1, end=(None, 2 * size - 1))
        times = folder / f"{size}-times.csv"
        qcprop.write_times(network, times)
        commands[f"{size}"] = [*QCPROP, "explain", path, "-Callen", "--times", times, "--json"]
    runs = race("explain", commands, repeat=3, limit=60)
    for size in (3000, 30_000):
        agree("conflict", [len(json.loads(runs[f"{size}"].output)["conflict"]), 2 * size + 1])
    target("30,000 / 3,000 intervals", runs["30000"].seconds / runs["3000"].seconds, at_most=15)

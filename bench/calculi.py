"""Calculi with no known tractable subclass, beside GQR; and reading a large file."""

from __future__ import annotations

import csv
import random
import re
import time
from pathlib import Path
from statistics import geometric_mean

from harness import (
    DATA,
    QCPROP,
    agree,
    gqr,
    has_data,
    race,
    remembered,
    target,
)

import qcprop

# Elements, mean degree and label size at which GQR needs a second or more for a network.
_SIZES = {"opra2": (40, 5, 24), "rcc23": (150, 8, 8), "occ": (300, 6, 4)}


def wide(folder: Path) -> None:
    if not (program := gqr()) or not has_data():
        return
    for name, (n, d, size) in _SIZES.items():
        spec, ratios = DATA / "gqr" / f"{name}.spec", []
        for seed in range(4):
            network = qcprop.generate(
                qcprop.load_calculus(spec), "A", n, d=d, label_size=size, seed=seed
            )
            qcprop.write_networks(network, path := folder / "network.csp")
            commands = {
                "qcprop": [*QCPROP, "check", path, "-C", spec],
                "gqr": [program, "c", "-C", name, path],
            }
            ours, theirs = race(
                f"{name}, A({n}, {d}, {size}), seed {seed}", commands, limit=20
            ).values()
            if ours.finished and theirs.finished:
                agree(
                    name,
                    ["inconsistent" in ours.output, bool(re.search(": 0$", theirs.output, re.M))],
                )
            ratios += [theirs.seconds / ours.seconds] * (theirs.seconds >= 1)
        if ratios:
            target(f"GQR / qcprop on {name}", geometric_mean(ratios), at_least=3)


def reading(folder: Path) -> None:
    generator, labels = random.Random(1), ["b m", "d s f", "eq", "bi mi", "o"]
    with open(path := folder / "million.csv", "w") as file:
        file.write("x,relation,y\n")
        for _ in range(1_000_000):
            x, y = generator.sample(range(100_000), 2)
            file.write(f"event{x},{generator.choice(labels)},event{y}\n")
    ours, plain = remembered("million", lambda: _reading_times(path))
    print(f"  qcprop: {ours:.2f} s; csv: {plain:.2f} s")
    target("qcprop / csv", ours / plain, at_most=4)


def _reading_times(path: Path) -> tuple[float, float]:
    ours, plain = [], []
    for _ in range(3):
        start = time.perf_counter()
        with open(path, newline="") as file:
            rows = list(csv.reader(file))
        plain.append(time.perf_counter() - start)
        del rows
        start = time.perf_counter()
        qcprop.read_network(path, "allen")
        ours.append(time.perf_counter() - start)
    return min(ours), min(plain)

"""Plain networks, beside GQR, whose path is in the variable GQR.

python bench/networks.py [hard] [fresh] [antennas] [small] [large] [closure_paper] [jobs]
"""

from __future__ import annotations

import re
import statistics
import sys
import time
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from harness import DATA, QCPROP, agree, geometric_mean, gqr, has_data, main, race, target

import qcprop

_FAMILIES: dict[str, tuple[str, int, list[dict[str, Any]]]] = {
    "allen-hard-100": ("A", 100, [{"d": d} for d in (9.5, 10, 10.5)] * 2),
    "allen-scale-free-1000": ("BA", 1000, [{"m": 2}] * 2),
    "rcc8-hard-120": ("A", 120, [{"d": d} for d in (14, 14.5, 15, 15.5)] * 2),
    "rcc8-hard-500": ("A", 500, [{"d": d} for d in (13, 15, 16)] * 2),
    "rcc8-scale-free-1000": ("BA", 1000, [{"m": 4}] * 3),
}


def _check(path: Path, calculus: str, *options: str) -> list[object]:
    return [*QCPROP, "check", path, "-C", calculus, *options]


def _saved(networks: Iterable[qcprop.Network], path: Path) -> Path:
    qcprop.write_networks(networks, path)
    return path


def _versus_gqr(name: str, path: Path, program: str) -> float:
    calculus = name.split("-")[0]
    print(name)
    peer = [program, "c", "-C", calculus, "-c", "horn", path]
    runs = race({"qcprop": _check(path, calculus), "gqr": peer}, limit=120)
    ours = re.findall(r": (in)?consistent$", runs["qcprop"].output, re.M)
    theirs = re.findall(r"^#.*: ([01])$", runs["gqr"].output, re.M)
    for one, other in zip(ours, theirs, strict=runs["qcprop"].finished and runs["gqr"].finished):
        agree(name, [not one, other == "1"])
    return runs["gqr"].seconds / runs["qcprop"].seconds


def _report(ratios: list[float]) -> None:
    target("GQR / qcprop, geometric mean", geometric_mean(ratios), at_least=10)
    target("GQR / qcprop, least", min(ratios), at_least=3)


def hard(_: Path) -> None:
    if (program := gqr()) and has_data():
        _report([_versus_gqr(n, DATA / "networks" / f"{n}.csp", program) for n in _FAMILIES])


def fresh(folder: Path) -> None:
    if not (program := gqr()):
        return
    ratios = []
    for name, (model, n, sizes) in _FAMILIES.items():
        calculus = name.split("-")[0]
        labels = "np-hard" if calculus == "rcc8" else "any"
        make = partial(qcprop.generate, calculus, model, n, labels=labels)
        made = (make(seed=1000 + seed, **size) for seed, size in enumerate(sizes))
        ratios.append(_versus_gqr(name, _saved(made, folder / "fresh.csp"), program))
    _report(ratios)


def antennas(folder: Path) -> None:
    if (program := gqr()) and has_data():
        sites = qcprop.read_network(DATA / "antennas" / "melbourne-300.lp", "rcc5")
        path = _saved([sites], folder / "sites.csp")
        peer = [program, "c", "-C", "rcc5", "-S", path]
        runs = race({"qcprop": _check(path, "rcc5", "--scenario"), "gqr": peer}, repeat=3)
        target("GQR / qcprop", runs["gqr"].seconds / runs["qcprop"].seconds, at_least=5)


def small(folder: Path) -> None:
    (three := folder / "three.csv").write_text("x,relation,y\na,b m,b\nb,d o,c\na,b mi,c\n")
    commands: dict[str, list[object]] = {
        "three": _check(three, "allen"),
        "import": [sys.executable, "-c", "import clingo"],
    }
    if has_data():
        commands["counties"] = _check(DATA / "maps" / "us-counties.csv", "rcc8")
        commands["with default"] = [*commands["counties"], "--default=dc"]
    runs = race(commands, repeat=15)
    target("three / import clingo", runs["three"].seconds / runs["import"].seconds, at_most=2)
    for name in list(runs)[2:]:
        target(f"{name} / three", runs[name].seconds / runs["three"].seconds, at_most=20)


def large(folder: Path) -> None:
    for calculus, order in (("rcc8", "tpp ntpp"), ("allen", "b m")):
        for size, status in ((s, v) for s in (None, 2) for v in ("consistent", "inconsistent")):
            print(f"{calculus}, label size {size or 'half'}, {status}")
            commands = {}
            for n in (10_000, 100_000):
                network = qcprop.generate(calculus, "BA", n, m=2, label_size=size, planted=True)
                for x in range(5 * (status == "inconsistent")):
                    network.add(n // 100 + x, order, n // 100 + (x + 1) % 5)
                commands[str(n)] = _check(_saved([network], folder / f"{n}.csp"), calculus)
            tenth, whole = race(commands, repeat=3).values()
            agree("planted", [status, tenth.output.split()[-1], whole.output.split()[-1]])
            target("100,000 / 10,000, time", whole.seconds / tenth.seconds, at_most=20)
            target("memory in GB", whole.megabytes / 1024, at_most=2)


def closure_paper(_: Path) -> None:
    """Table 1 of Sioutis and Condotta (2017): means over planted networks and inconsistent ones."""
    models = {
        "BA(10000, 2)": partial(qcprop.generate, "rcc8", "BA", 10_000, m=2),
        "A(1000, 10, 4)": partial(qcprop.generate, "rcc8", "A", 1000, d=10, label_size=4),
    }
    for name, make in models.items():
        print(f"{name}\n| distributive |" + " pwc | pwc-alpha |" * 2)
        for percent in range(0, 100, 10):
            cells = []
            for planted in (True, False):
                made = (
                    make(distributive=percent / 100, planted=planted, seed=s) for s in range(99)
                )
                wanted = (network for network in made if bool(qcprop.check(network)) == planted)
                networks = [network for _, network in zip(range(3), wanted, strict=False)]
                cells += [_closures(networks, algorithm) for algorithm in ("pwc", "pwc-alpha")]
            print(f"| {percent} % | {' | '.join(cells)} |", flush=True)


def _closures(networks: list[qcprop.Network], algorithm: str) -> str:
    if not networks:
        return "none found"
    qcprop.closure(qcprop.Network("rcc8"), algorithm=algorithm)  # works out the subclasses
    start = time.perf_counter()
    checks = [qcprop.closure(network, algorithm=algorithm).checks or 0 for network in networks]
    seconds = (time.perf_counter() - start) / len(networks)
    return f"{statistics.mean(checks) / 1000:,.1f}k, {1000 * seconds:.0f} ms"


def jobs(folder: Path) -> None:
    made = (qcprop.generate("allen", "A", 70, d=10, seed=seed) for seed in range(200))
    command = _check(_saved(made, folder / "many.csp"), "allen")
    one, two = race({n: [*command, "--jobs", n] for n in "12"}, repeat=3).values()
    agree("jobs", [one.output, two.output])
    target("one job / two", one.seconds / two.seconds, at_least=1.6)


if __name__ == "__main__":
    main(sys.argv[1:], hard, fresh, antennas, small, large, closure_paper, jobs)

"""Runs whole processes one at a time, and reports ratios against their targets."""

from __future__ import annotations

import importlib.util
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import qcprop

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("QCPROP_DATA", ROOT.parent / "shared" / "data"))
QCPROP = [sys.executable, "-m", "qcprop"]
_LONG = 20  # seconds; a run this long is not repeated


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    finished: bool  # False if it was stopped at the limit

    def __str__(self) -> str:
        return f"{'' if self.finished else '>'}{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def race(
    commands: Mapping[str, Iterable[object]], *, repeat: int = 1, limit: float = 300
) -> dict[str, Run]:
    """Each command's run of median time. They take turns, so a slow spell hits them all alike."""
    words = {name: [str(word) for word in command] for name, command in commands.items()}
    runs: dict[str, list[Run]] = {name: [] for name in commands}
    for _ in range(repeat):
        for name, found in runs.items():
            if not found or found[0].seconds < _LONG:
                found.append(_run_once(words[name], limit))
    medians = {name: sorted(f, key=lambda r: r.seconds)[len(f) // 2] for name, f in runs.items()}
    print("  " + "; ".join(f"{name}: {run}" for name, run in medians.items()), flush=True)
    return medians


# A process's peak memory starts from its parent's, so a small parent does the measuring.
_LAUNCHER = """
import os, signal, sys, time
limit, *command = sys.argv[1:]
start = time.perf_counter()
child = os.posix_spawnp(command[0], command, os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 1, 2)])
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(limit))
_, status, usage = os.wait4(child, 0)
seconds = time.perf_counter() - start
print(seconds, os.waitstatus_to_exitcode(status), usage.ru_maxrss, file=sys.stderr)
"""


def _run_once(command: list[str], limit: float) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        launch = [sys.executable, "-S", "-c", _LAUNCHER, str(limit), *command]
        report = subprocess.run(launch, stdout=output, stderr=subprocess.PIPE, check=True).stderr
        output.seek(0)
        text = output.read()
    seconds, status, peak = map(float, report.split())
    if seconds < limit and status not in (0, 1, 3, 10, 20, 30):
        sys.exit(f"{' '.join(command)} failed with status {status:g}:\n{text[-2000:]}")
    return Run(
        seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), text, seconds < limit
    )


def target(what: str, ratio: float, *, at_least: float = 0, at_most: float = float("inf")) -> None:
    wanted = f">= {at_least:g}" if at_least else f"<= {at_most:g}"
    verdict = "met" if at_least <= ratio <= at_most else "MISSED"
    print(f"  => {what}: {ratio:.2f} (target {wanted}) {verdict}", flush=True)


def geometric_mean(ratios: Iterable[float]) -> float:
    return statistics.geometric_mean(ratios)


def agree(what: str, answers: Iterable[object]) -> None:
    if len(found := set(answers)) > 1:
        sys.exit(f"{what}: the answers differ: {found}")


def has_data() -> bool:
    if not DATA.is_dir():
        print(f"skipped: no data at {DATA}; set QCPROP_DATA")
    return DATA.is_dir()


def gqr() -> str | None:
    if not os.access(path := os.environ.get("GQR", ""), os.X_OK):
        print("skipped: set GQR to the path of the gqr executable")
        return None
    if (DATA / "gqr").is_dir():
        os.environ.setdefault("GQR_DATA_DIR", str(DATA / "gqr"))
    return path


def clingo_dl() -> list[object] | None:
    if importlib.util.find_spec("clingodl") is None:
        print("skipped: pip install clingo-dl")
        return None
    return [sys.executable, "-m", "clingodl"]


def solve(files: Iterable[Path], calculus: str, *options: str) -> list[object]:
    return [*QCPROP, "solve", *files, f"--calculus={calculus}", "--quiet", *options]


def floor(files: Iterable[Path], calculus: str, folder: Path, pairs: str = "all") -> list[object]:
    """Stock clingo on the native engine's rules, without the propagator."""
    rules = qcprop.encode(calculus, "native", pairs)
    (path := folder / "floor.lp").write_text(rules[: rules.index("#script")] + "#show.\n")
    return [sys.executable, "-m", "clingo", path, *files, "--quiet"]


def main(names: Sequence[str], *parts: Callable[[Path], None]) -> None:
    """Runs the parts of a benchmark that the command line names, or all, in a scratch folder."""
    by_name = {part.__name__: part for part in parts}
    if unknown := set(names) - by_name.keys():
        sys.exit(f"unknown part {min(unknown)}; choose from {', '.join(by_name)}")
    for name in names or by_name:
        with tempfile.TemporaryDirectory() as folder:
            by_name[name](Path(folder))

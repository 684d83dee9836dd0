"""Runs whole processes one at a time, and reports ratios against their targets."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("QCPROP_DATA", ROOT.parent / "shared" / "data"))
QCPROP = [sys.executable, "-m", "qcprop"]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    finished: bool  # False if it was stopped at the limit

    def __str__(self) -> str:
        return f"{'' if self.finished else '>'}{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(
    command: Iterable[object],
    *,
    limit: float = 300,
    repeat: int = 1,
    statuses: Collection[int] = (0, 1, 10, 20, 30),
) -> Run:
    """The run with the median time."""
    runs = [_run_once([str(word) for word in command], limit, statuses) for _ in range(repeat)]
    return sorted(runs, key=lambda one: one.seconds)[repeat // 2]


def _run_once(command: list[str], limit: float, statuses: Collection[int]) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if seconds < limit and process.returncode not in statuses:
        sys.exit(f"{' '.join(command)} failed with status {process.returncode}:\n{text[-2000:]}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(seconds, megabytes, text, seconds < limit)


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

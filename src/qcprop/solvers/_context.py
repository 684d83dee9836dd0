"""What all the work on one question shares: its deadline, its strategy and its statistics.

The choice among procedures is made in the core, in cpp/strategy/.
"""

from __future__ import annotations

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from qcprop import _core
from qcprop._util.deadline import Deadline
from qcprop._util.errors import QcpropError, unknown

#: The names that a ``strategy`` argument takes. Not every one suits every question.
STRATEGIES = ("auto", "preprocessing", "matrix", "sparse", "endpoints", "local-search", "clingo")
CORE_STRATEGIES = tuple(name for name in STRATEGIES if name != "clingo")
#: Each thread holds a copy of the search. This is clingo's limit too.
MAX_THREADS = 64


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """How an answer was found.

    Attributes
    ----------
    strategy
        The procedure that answered: one of `STRATEGIES`, a published method by its name, or
        ``branch-and-cut`` for a repair.
    decisions, conflicts
        Those of all searches together. Preprocessing and local search have neither.
    seconds
        The wall-clock time of the call.
    """

    strategy: str
    decisions: int
    conflicts: int
    seconds: float


class Context:
    def __init__(
        self,
        name: str,
        time_limit: float | None = None,
        strategy: str = "auto",
        allowed: Collection[str] = CORE_STRATEGIES,
        threads: int = 1,
    ) -> None:
        """`name` is the network's, and `allowed` lists the strategies that suit the question."""
        if strategy not in STRATEGIES:
            raise unknown("strategy", strategy, allowed)
        if strategy not in allowed:
            raise QcpropError(
                f"strategy {strategy} cannot answer this question; choose from {', '.join(allowed)}"
            )
        if not isinstance(threads, int) or not 1 <= threads <= MAX_THREADS:
            raise QcpropError(f"threads must be a whole number from 1 to {MAX_THREADS}")
        self.name = name
        self.threads = threads
        self.strategy = strategy
        self.deadline = Deadline(time_limit)
        self._start = time.perf_counter()
        self._answered_by: str | None = None
        self._decisions = 0
        self._conflicts = 0

    @cached_property
    def core(self) -> _core.Context:
        """It is made on first use, so that a question to clingo needs no compiled core."""
        forced = None
        if self.strategy != "auto":
            forced = _core.Strategy[self.strategy.replace("-", "_")]
        return _core.Context(self.deadline.left(), self.deadline.poll, forced, self.threads)

    @contextmanager
    def calling_core(self) -> Iterator[_core.Context]:
        """The core raises a ValueError for what it cannot do; this names the network in it."""
        try:
            yield self.core
        except ValueError as error:
            raise QcpropError(f"{self.name}: {error}") from None

    def report(self, strategy: str, decisions: int = 0, conflicts: int = 0) -> None:
        """Notes a procedure that the core does not report. The last one counts as the answer's."""
        self._answered_by = strategy
        self.count(decisions, conflicts)

    def count(self, decisions: int, conflicts: int) -> None:
        self._decisions += decisions
        self._conflicts += conflicts

    def statistics(self) -> Statistics:
        strategy = self._answered_by or self.core.strategy.name.replace("_", "-")
        decisions = self._decisions
        conflicts = self._conflicts
        if "core" in vars(self):
            decisions += self.core.decisions
            conflicts += self.core.conflicts
        seconds = time.perf_counter() - self._start
        return Statistics(
            strategy=strategy, decisions=decisions, conflicts=conflicts, seconds=seconds
        )

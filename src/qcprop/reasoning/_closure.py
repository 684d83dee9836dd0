"""Algebraic closure: on all triangles, or on those of a chordal completion."""

from __future__ import annotations

from dataclasses import dataclass

from qcprop import _core
from qcprop._util.errors import LawError, unknown, warn
from qcprop.calculus._distributive import distributive_subclasses
from qcprop.calculus._laws import CYCLE, TOTAL, require
from qcprop.network._network import Network, network_of, rows_of
from qcprop.reasoning._result import Result
from qcprop.solvers._all_pairs import full_closure, partial_closure
from qcprop.solvers._context import Context
from qcprop.solvers._packed import refuse_bounds

# The core's name for each.
_PARTIAL = {"pwc": "pwc", "dpwc": "dpwc", "dpwc+": "dpwc_plus", "pwc-alpha": "pwc_alpha"}
_TRIANGULATIONS = {"mcs": "max_cardinality", "min-fill": "min_fill"}

ALGORITHMS = ("full", *_PARTIAL)
TRIANGULATIONS = tuple(_TRIANGULATIONS)
STRATEGIES = ("auto", "matrix", "sparse")
_PARTIAL_STRATEGIES = ("auto", "sparse")


@dataclass(frozen=True, kw_only=True, repr=False)
class ClosureResult(Result):
    """The answer of `closure`, with the status ``closed``, ``inconsistent`` or ``unknown``.

    Attributes
    ----------
    network
        The closed network.
    checks
        The constraint checks made. Full closure works on whole rows, and counts none.
    complete
        False if the algorithm needs labels of a distributive subclass, and the input has others.
    """

    network: Network | None = None
    checks: int | None = None
    complete: bool = True


def closure(
    network: Network,
    *,
    algorithm: str = "full",
    triangulation: str = "mcs",
    time_limit: float | None = None,
    strategy: str = "auto",
) -> ClosureResult:
    """Remove the relations that some triangle rules out. A closed network may be inconsistent.

    Parameters
    ----------
    network
        The network to close. It is not changed.
    algorithm
        ``full`` works on all triangles. ``pwc``, ``dpwc``, ``dpwc+`` and ``pwc-alpha`` are those
        of Sioutis and Condotta (2017), and work on a triangulation.
    triangulation
        For those: ``mcs`` (maximum cardinality search) or ``min-fill``.
    time_limit
        In seconds. Once it has passed, the status is ``unknown``.
    strategy
        Forces the store of the labels: ``matrix`` or ``sparse``.

    Returns
    -------
    ClosureResult
        False if a label became empty.

    Raises
    ------
    QcpropError
        If an option is unknown, the strategy cannot do this, or the network has bounds.
    LawError
        If the algorithm needs a law that the calculus breaks.

    Examples
    --------
    >>> closure(Network("rcc5", [(1, "pp", 2), (2, "po", 3)])).network.label(1, 3)
    ('dr', 'po', 'pp')
    """
    if algorithm not in ALGORITHMS:
        raise unknown("algorithm", algorithm, ALGORITHMS)
    if triangulation not in TRIANGULATIONS:
        raise unknown("triangulation", triangulation, TRIANGULATIONS)
    allowed = STRATEGIES if algorithm == "full" else _PARTIAL_STRATEGIES
    context = Context(network.name, time_limit, strategy, allowed)
    refuse_bounds(network, "closure", "use minimal")
    checks = None
    complete = True
    try:
        if algorithm == "full":
            closed = full_closure(network, context)
        else:
            whole = network_of(rows_of(network).without_default(), network)
            subclass, complete = _subclass(whole, algorithm)
            closed, checks = partial_closure(
                whole,
                _core.Algorithm[_PARTIAL[algorithm]],
                _core.Triangulation[_TRIANGULATIONS[triangulation]],
                subclass,
                context,
            )
    except TimeoutError:
        return ClosureResult(name=network.name, status="unknown", statistics=context.statistics())
    if closed is not None and not complete:
        warn(
            f"{network.name}: {algorithm} is complete only on a distributive subclass, and these "
            "labels lie outside every one; pwc or pwc-alpha may remove more"
        )
    return ClosureResult(
        name=network.name,
        status="inconsistent" if closed is None else "closed",
        network=closed,
        checks=checks,
        complete=complete,
        statistics=context.statistics(),
    )


def _subclass(network: Network, algorithm: str) -> tuple[frozenset[int], bool]:
    """The distributive subclass that holds most labels, and whether the algorithm is complete."""
    calculus = network.calculus
    require(calculus, [CYCLE, TOTAL], f"algorithm {algorithm}")
    if algorithm == "pwc":
        return frozenset(), True
    subclasses = distributive_subclasses(calculus)
    if algorithm == "pwc-alpha" and not subclasses:
        raise LawError(f"pwc-alpha needs a distributive subclass; none is known in {calculus.name}")
    labels = set(rows_of(network).labels) - {0}
    best = max(subclasses, key=lambda subclass: len(labels & subclass), default=frozenset[int]())
    return best, algorithm == "pwc-alpha" or labels <= best

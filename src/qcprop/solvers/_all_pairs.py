"""The core's algorithms that give a label to every pair: closure, minimal labels and scenarios.

They see the constraints alone, so the caller must deal with any bounds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from qcprop import _core
from qcprop.network._network import Network, Scenario
from qcprop.solvers._compiled import packed_labels, unpacked_labels
from qcprop.solvers._context import Context
from qcprop.solvers._packed import PackedNetwork


def full_closure(network: Network, context: Context) -> Network | None:
    """None if closure refutes the network."""
    packed = PackedNetwork(network)
    if packed.broken_loops:
        return None
    with context.calling_core() as core:
        return packed.network_from(_core.full_closure(packed.calculus, packed.packed, core))


def partial_closure(
    network: Network,
    algorithm: _core.Algorithm,
    triangulation: _core.Triangulation,
    distributive: Iterable[int],
    context: Context,
) -> tuple[Network | None, int]:
    """Closure on a chordal completion, and the number of constraint checks that it made."""
    packed = PackedNetwork(network)
    if packed.broken_loops:
        return None, 0
    members = packed_labels(network.calculus, distributive)
    with context.calling_core() as core:
        closed, checks = _core.partial_closure(
            packed.calculus, packed.packed, algorithm, triangulation, members, core
        )
    return packed.network_from(closed), checks


def labels_by_triangles(network: Network, context: Context) -> dict[int, int]:
    """For each row of a consistent network, but self loops: what its pair's triangles allow."""
    packed = PackedNetwork(network)
    with context.calling_core() as core:
        labels = _core.labels_by_triangles(packed.calculus, packed.packed, core)
    return dict(zip(packed.rows, unpacked_labels(network.calculus, labels), strict=True))


def minimal_network(
    network: Network, distributive: Iterable[int], context: Context
) -> Network | None:
    """None if the network is inconsistent. A distributive subclass, if given, spares searches."""
    packed = PackedNetwork(network)
    if packed.broken_loops:
        return None
    members = packed_labels(network.calculus, distributive)
    with context.calling_core() as core:
        found = _core.minimal_network(packed.calculus, packed.packed, members, core)
    return packed.network_from(found)


def each_scenario(network: Network, context: Context) -> Iterator[Scenario]:
    packed = PackedNetwork(network)
    if packed.broken_loops:
        return
    with context.calling_core() as core:
        cursor = _core.Scenarios.of(packed.calculus, packed.packed, core)
    while (found := cursor.next()) is not None:
        yield packed.scenario_from(found)


def scenario_count(network: Network, context: Context) -> int:
    packed = PackedNetwork(network)
    if packed.broken_loops:
        return 0
    with context.calling_core() as core:
        return _core.Scenarios.of(packed.calculus, packed.packed, core).count()

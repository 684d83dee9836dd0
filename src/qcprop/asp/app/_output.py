"""What `solve` takes out of clingo's output, and what it adds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import clingo

from qcprop._util.errors import QcpropError, warn
from qcprop._util.signals import poll_signals
from qcprop.asp._attach import Attachment
from qcprop.asp._hooks import Ground, Part, add_ground_hook, add_solve_hook, ground_without_hooks
from qcprop.asp._layer import Layer, layer_with_times, layers_of
from qcprop.asp._schedule import times_of

_CONSEQUENCES = ("brave", "cautious", "query")
_CALCULUS_FACTS = {("relation", 1), ("table", 3), ("converse", 2), ("identity", 1)}


def hide_our_atoms(control: clingo.Control) -> None:
    """Shows every predicate but ours. Unlike a filter, this serves all of clingo's outputs."""
    shown: set[tuple[str, int, bool]] = set()
    calculus_facts = {
        (name, arity + len(layer.vocabulary.prefix))
        for name, arity in _CALCULUS_FACTS
        for layer in layers_of(control).values()
    }

    def ground_and_show(
        control: clingo.Control, ground: Ground, parts: Sequence[Part], context: Any
    ) -> None:
        ground(parts, context)
        shows = []
        for name, arity, positive in control.symbolic_atoms.signatures:
            ours = name.startswith("_qc_") or (positive and (name, arity) in calculus_facts)
            if not ours and (name, arity, positive) not in shown:
                shown.add((name, arity, positive))
                signature = f"{name}/{arity}" if positive else f"-{name}/{arity}"
                shows.append(f"#show {signature}. #defined {signature}.")
        if shows:
            control.add("_qc_show", [], "\n".join(shows))
            # Atoms are put out when a grounding ends.
            ground_without_hooks(control, [("_qc_show", [])])

    control.add("_qc_show", [], "#show.")  # or grounding would put out every atom at once
    add_ground_hook(control, ground_and_show)


def keep_last_schedule(control: clingo.Control, last: dict[str, tuple[int, ...]]) -> None:
    """Keeps the schedule of the latest answer in `last`, for ``--picture``."""
    settings: Any = control.configuration.solve
    if settings.enum_mode in _CONSEQUENCES:
        raise QcpropError("--picture draws one answer set, so it cannot give consequences")

    def keep(
        layer: Layer, on_model: Callable[[clingo.Model], Any] | None, model: clingo.Model
    ) -> Any:
        times = times_of(layer, model)
        last.clear()
        last.update((str(x), times[x]) for x in times)
        return None if on_model is None else on_model(model)

    def solve_and_keep(control: clingo.Control, solve: Callable[..., Any], **options: Any) -> Any:
        try:
            layer = layer_with_times(control)
        except QcpropError as error:
            raise QcpropError(f"--picture draws a schedule, but {error}") from None
        options["on_model"] = partial(keep, layer, options.get("on_model"))
        return solve(**options)

    add_solve_hook(control, solve_and_keep)


def _check_scenario_size(control: clingo.Control) -> None:
    """Before the search. Only the elements that are facts are sure to be in an answer."""
    from qcprop.network._limits import check_all_pairs

    for layer in layers_of(control).values():
        elements = layer.vocabulary.symbolic_atoms(control.symbolic_atoms, "element", 1)
        check_all_pairs(sum(atom.is_fact for _, atom in elements), "a scenario")


def extend_solving(control: clingo.Control, *, scenario: bool) -> None:
    """Adds our counters and, if asked, the rest of the scenario, also to a script's solve calls."""
    layers = layers_of(control)
    attachment = Attachment(layers)
    if scenario:
        settings: Any = control.configuration.solve
        if settings.enum_mode in _CONSEQUENCES:
            raise QcpropError("--scenario completes one answer set, so it cannot give consequences")

    def missing_atoms(model: clingo.Model) -> list[clingo.Symbol]:
        shown = set(model.symbols(shown=True))
        missing = []
        for name, layer in layers.items():
            for terms in attachment.scenario(model, name):
                poll_signals()
                atom = clingo.Function("true", [*layer.vocabulary.prefix, *terms])
                if atom not in shown:
                    missing.append(atom)
        return missing

    def add_scenario(on_model: Callable[[clingo.Model], Any] | None, model: clingo.Model) -> Any:
        try:
            model.extend(missing_atoms(model))
        except TimeoutError:
            warn("stopped before the last answer had its --scenario")
        except UnicodeDecodeError as error:
            # clingo raises a callback's error anew from its text, which this type does not allow.
            raise UnicodeError(str(error)) from None
        return None if on_model is None else on_model(model)

    def add_counters(
        on_statistics: Callable[[clingo.StatisticsMap, clingo.StatisticsMap], None] | None,
        step: clingo.StatisticsMap,
        accu: clingo.StatisticsMap,
    ) -> None:
        # Counting twice would double the sums.
        if getattr(on_statistics, "__func__", None) is not Attachment.on_statistics:
            attachment.on_statistics(step, accu)
        if on_statistics is not None:
            on_statistics(step, accu)

    def solve_and_add(control: clingo.Control, solve: Callable[..., Any], **options: Any) -> Any:
        if scenario:
            _check_scenario_size(control)
            options["on_model"] = partial(add_scenario, options.get("on_model"))
        options["on_statistics"] = partial(add_counters, options.get("on_statistics"))
        return solve(**options)

    add_solve_hook(control, solve_and_add)

"""Gives a `clingo.Control` a calculus."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import clingo

from qcprop._errors import QcpropError
from qcprop.asp import _raw
from qcprop.asp._engines import Engine, find_engine
from qcprop.asp._rules import base_rules
from qcprop.asp._steps import Part, Steps
from qcprop.asp._table import ProgramCalculus, read_calculus
from qcprop.calculus._builtin import load_calculus
from qcprop.calculus._calculus import Calculus
from qcprop.formats._terms import term

if TYPE_CHECKING:
    from qcprop import _core
    from qcprop.asp._propagator import CompositionPropagator


def attach(
    control: clingo.Control,
    calculus: str | Calculus | None = None,
    engine: str = "native",
    pairs: str = "all",
) -> Attachment:
    """Add an engine's rules to the ``base`` part, and register its propagator.

    Call it before grounding ``base``. With no calculus, the program must hold ``relation/1``
    and ``table/3``. From then on ``control.ground`` also checks the constraints, raising
    `QcpropError`, and extends the rules to the elements and constraints of later steps.

    >>> control = clingo.Control(["0"])
    >>> _ = attach(control, "rcc5")
    >>> control.add("element(1..3). constraint(1,pp,2). constraint(2,pp,3).")
    >>> control.add("#show. #show R : true(3,R,1).")
    >>> control.ground([("base", [])])
    >>> print(control.solve(on_model=print))
    ppi
    SAT
    """
    if pairs != "all":
        raise QcpropError(f"unknown pairs {pairs!r}; choose all")
    if attachment_of(control) is not None:
        raise QcpropError("this control has a calculus already")
    chosen = find_engine(engine)
    loaded = None if calculus is None else load_calculus(calculus)
    control.add("base", [], base_rules(loaded, chosen))
    attachment = Attachment(control, loaded, chosen)
    attachment._register(control)
    return attachment


def attachment_of(control: clingo.Control) -> Attachment | None:
    return getattr(control, "_qcprop", None)


class Attachment:
    """What `attach` returns. The control keeps it alive."""

    def __init__(self, control: clingo.Control, calculus: Calculus | None, engine: Engine) -> None:
        self._calculus, self._engine = calculus, engine
        self._default: int | None = None  # the label that `solve --default` gives
        self._steps: Steps | None = None  # made when `base` is grounded
        self._python: CompositionPropagator | None = None
        self._native: _core.Propagator | None = None
        # A weak reference, or the control and its ground program would wait for the collector.
        self._control = weakref.ref(control)
        self._wrapped = vars(control).get("ground")
        vars(control).update(_qcprop=self, ground=self._ground)

    @property
    def statistics(self) -> dict[str, int]:
        """The propagator's counters for the latest solve call; none for a grounded engine."""
        if self._native is not None:
            return self._native.counters()
        return {} if self._python is None else self._python.statistics

    def on_statistics(self, step: clingo.StatisticsMap, accu: clingo.StatisticsMap) -> None:
        """Pass this to ``control.solve`` to get the counters into clingo's statistics."""
        if counters := self.statistics:
            step["qcprop"] = counters
            accu["qcprop"] = {
                name: (lambda total, n=n: (total or 0) + n) for name, n in counters.items()
            }

    def _register(self, control: clingo.Control) -> None:
        if self._engine.name == "gen3":
            from qcprop.asp._propagator import CompositionPropagator

            self._python = CompositionPropagator()
            control.register_propagator(self._python)
        elif self._engine.name == "native":
            from qcprop import _core

            self._native = _core.Propagator(_raw.function_address)
            self._native.register(_raw.control_address(control))

    def _ground(self, parts: Sequence[Part] = (("base", ()),), context: Any = None) -> None:
        control = self._control()
        assert control is not None
        ground = self._wrapped or partial(type(control).ground, control)
        parts = list(parts)
        if self._steps is not None:
            if self._default is not None:
                raise QcpropError("--default covers one grounding step; write it as a rule instead")
            self._steps.ground_later(control, ground, parts, context)
            return
        ground(parts, context)
        if any(name == "base" for name, _ in parts):
            self._steps = Steps(self._engine)
            self._take_calculus(control.symbolic_atoms)
            self._steps.check_first(control)

    def _take_calculus(self, atoms: clingo.SymbolicAtoms) -> None:
        if self._calculus is None:
            table = read_calculus(atoms)
            self._engine.accept(table.calculus)
        else:
            _check_unchanged(atoms, self._calculus)
            terms = [clingo.parse_term(term(name)) for name in self._calculus.relations]
            table = ProgramCalculus(self._calculus, terms)
        if self._native is not None:
            from qcprop.calculus._compiled import compiled

            self._native.set_calculus(compiled(table.calculus), [_raw.raw(t) for t in table.terms])


def _check_unchanged(atoms: clingo.SymbolicAtoms, calculus: Calculus) -> None:
    """The rules would see what the program adds to a calculus, and the core would not."""
    sizes = {
        ("relation", 1): len(calculus.relations),
        ("table", 3): sum(cell.bit_count() for row in calculus._cells for cell in row),
        ("converse", 2): sum(mask.bit_count() for mask in calculus._converses),
        ("identity", 1): calculus.identity is not None,
    }
    for (name, arity), size in sizes.items():
        if sum(1 for _ in _raw.atoms(atoms, name, arity)) > size:
            raise QcpropError(
                f"the program adds {name}/{arity} atoms to calculus {calculus.name}; "
                "rename the predicate, or give the whole calculus in the program"
            )

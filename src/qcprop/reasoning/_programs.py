"""`explain` and `repair` on a logic program."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from qcprop._util.fallback import has_core
from qcprop.asp._layer import layers_of
from qcprop.asp._sources import Sources
from qcprop.asp.questions._demands import Demand, demands_of
from qcprop.asp.questions._grounding import grounded, reporting_errors, solve
from qcprop.asp.questions._program import Program, Restriction, name_of_program
from qcprop.asp.questions._restrictions import Restrictions
from qcprop.asp.questions._search import ConflictSearch, RepairSearch
from qcprop.network._network import Constraint, Network
from qcprop.reasoning._explain import ExplainResult
from qcprop.reasoning._program_chain import Chain
from qcprop.reasoning._repair import RepairResult
from qcprop.solvers._context import Context

Places = Iterable[str | os.PathLike[str]]

_Members = Sequence[Restriction | Constraint]


class _Question:
    """A program, grounded both as it is written and with its restrictions."""

    def __init__(self, program: Program, sources: Sources, keep: Places, context: Context) -> None:
        self.program = program
        self.sources = sources
        self.context = context
        self.plain = grounded(program, sources, context)
        self.restrictions = Restrictions(program, sources, self.plain, context)
        places = [keep] if isinstance(keep, str | os.PathLike) else keep
        self.kept = {one for place in places for one in self.restrictions.at(os.fspath(place))}


@contextmanager
def _question(program: Program, keep: Places, context: Context) -> Iterator[_Question]:
    context.report("clingo")
    with Sources(program.files, program.text) as sources:
        question = _Question(program, sources, keep, context)
        with reporting_errors(sources):
            yield question


def explain_program(
    program: Program, keep: Places, wants_all: bool, time_limit: float | None, strategy: str
) -> ExplainResult:
    context = Context(name_of_program(program), time_limit, strategy, ["auto"])
    result = ExplainResult(name=context.name, status="unknown")
    with _question(program, keep, context) as question, suppress(TimeoutError):
        # Without the switches, the solver finds an answer much sooner.
        verdict, _ = solve(question.plain, context)
        if verdict.unsatisfiable:
            result = _conflicts(question, wants_all)
        else:
            result = replace(result, status="consistent")
    return replace(result, statistics=context.statistics())


def _conflicts(question: _Question, wants_all: bool) -> ExplainResult:
    restrictions = question.restrictions
    kept = sorted(question.kept)
    candidates = [one for one in restrictions.literals if one not in question.kept]
    search = ConflictSearch(restrictions, question.context)
    found: list[list[int]] = []
    status = "inconsistent"
    is_minimal = True
    try:
        while (conflict := search.minimal(candidates, kept)) is not None:
            found.append(conflict)
            if not wants_all or not conflict:
                break
            candidates = sorted(set(candidates) - set(conflict))
    except TimeoutError:
        status = "unknown"
        if search.smallest is not None:
            found.append(search.smallest)
            is_minimal = False
    chains = [_chain(question, search, conflict) for conflict in found]
    return ExplainResult(
        name=question.context.name,
        status=status,
        conflicts=tuple(map(restrictions.described, found)),
        arguments=tuple(sentences for sentences, _ in chains),
        is_minimal=is_minimal,
        network=chains[0][1] if chains else None,
    )


def _chain(
    question: _Question, search: ConflictSearch, conflict: list[int]
) -> tuple[tuple[str, ...], Network | None]:
    """The sentences, and the network that they are about; or neither."""
    if not has_core():
        return (), None
    with suppress(TimeoutError):
        question.context.deadline.poll()
        support = search.support(conflict, sorted(question.kept)) or []
        members = question.restrictions.described([*conflict, *support])
        for chain in _chains(question, members):
            if sentences := chain.sentences(question.context):
                return sentences, chain.network
    return (), None


def _chains(question: _Question, members: _Members) -> Iterator[Chain]:
    control = question.restrictions.control
    rules = [one for one in members if isinstance(one, Restriction)]
    rows = [one for one in members if isinstance(one, Constraint)]
    demands = list(demands_of(rules, control, _constants(question)))
    for name, layer in layers_of(control).items():
        own: list[Demand | Constraint] = [one for one in demands if one.layer_name == name]
        if name is None:
            own += rows
        if own and layer.table is not None:
            yield Chain(layer.table.calculus, own, question.context.name)


def _constants(question: _Question) -> str:
    """The definitions of the program, and then those that replace them."""
    given = question.program.constants
    trees = (tree for tree, _ in question.sources.program.containing("#const"))
    own = [str(tree) for tree in trees if str(tree).startswith("#const") and tree.name not in given]
    return "\n".join([*own, *(f"#const {name}={value}." for name, value in given.items())])


def repair_program(
    program: Program, keep: Places, time_limit: float | None, strategy: str, threads: int
) -> RepairResult:
    context = Context(name_of_program(program), time_limit, strategy, ["auto"], threads)
    with _question(program, keep, context) as question:
        kept = question.kept | question.restrictions.hard_rows()
        search = RepairSearch(question.restrictions, kept, context)
        is_finished = False
        with suppress(TimeoutError):
            search.optimise()
            is_finished = True
        if search.dropped is None:
            status = "inconsistent" if is_finished else "unknown"
            return RepairResult(name=context.name, status=status, statistics=context.statistics())
        cost = len(search.dropped)
        return RepairResult(
            name=context.name,
            status="optimal" if is_finished else "unknown",
            cost=cost,
            lower_bound=cost if is_finished else search.lower_bound,
            dropped=question.restrictions.described(search.dropped),
            answer=search.answer,
            statistics=context.statistics(),
        )

"""The ground instances of a rule: what tells them apart, and how each is written."""

from __future__ import annotations

from collections.abc import Mapping

import clingo
from clingo import ast
from clingo.ast import AST, ASTType, ComparisonOperator

#: Of the variables that stand for an interval.
HIDDEN_PREFIX = "_Qc"

_AGGREGATES = (ASTType.Aggregate, ASTType.HeadAggregate, ASTType.BodyAggregate)
_MIRRORED = {
    ComparisonOperator.Equal: "=",
    ComparisonOperator.NotEqual: "!=",
    ComparisonOperator.LessThan: ">",
    ComparisonOperator.LessEqual: ">=",
    ComparisonOperator.GreaterThan: "<",
    ComparisonOperator.GreaterEqual: "<=",
}


class GlobalVariables(ast.Transformer):
    """Collects those of a rule without pools, and gives each of its intervals a variable."""

    def __init__(self) -> None:
        #: In the order of their first occurrence.
        self.names: dict[str, None] = {}
        #: Body literals that bind the new variables.
        self.bindings: list[str] = []

    def visit_Variable(self, node: AST) -> AST:
        if node.name != "_":
            self.names[node.name] = None
        return node

    def visit_Interval(self, node: AST) -> AST:
        interval = node.update(**self.visit_children(node))
        name = f"{HIDDEN_PREFIX}{len(self.bindings)}"
        self.names[name] = None
        self.bindings.append(f"{name} = {interval}")
        return ast.Variable(node.location, name)

    def visit_Literal(self, node: AST) -> AST:
        if not _binds_to_interval(node):
            return node.update(**self.visit_children(node))
        self.visit(node.atom.term)
        (guard,) = node.atom.guards
        interval = guard.term.update(**self.visit_children(guard.term))
        return node.update(atom=node.atom.update(guards=[guard.update(term=interval)]))

    def _leave(self, node: AST) -> AST:
        """A variable that occurs only in such a part is local to it."""
        return node

    visit_ConditionalLiteral = _leave
    visit_BodyAggregateElement = _leave
    visit_HeadAggregateElement = _leave
    visit_TheoryAtomElement = _leave


def _binds_to_interval(literal: AST) -> bool:
    """Whether it has the form of ``X = 1..9``."""
    if literal.ast_type != ASTType.Literal or literal.sign != ast.Sign.NoSign:
        return False
    atom = literal.atom
    if atom.ast_type != ASTType.Comparison or len(atom.guards) != 1:
        return False
    (guard,) = atom.guards
    is_equation = guard.comparison == ComparisonOperator.Equal
    has_variable = atom.term.ast_type == ASTType.Variable
    return bool(is_equation and has_variable and guard.term.ast_type == ASTType.Interval)


class _Substitution(ast.Transformer):
    """Puts in the values, and works out the arithmetic that then has no unknowns."""

    def __init__(self, values: Mapping[str, clingo.Symbol]) -> None:
        self._values = values

    def visit_Variable(self, node: AST) -> AST:
        if node.name not in self._values:
            return node
        return ast.SymbolicTerm(node.location, self._values[node.name])

    def _evaluate(self, node: AST) -> AST:
        term = node.update(**self.visit_children(node))
        try:
            value = clingo.parse_term(str(term), logger=lambda _code, _message: None)
        except RuntimeError:
            return term
        return ast.SymbolicTerm(node.location, value)

    visit_BinaryOperation = _evaluate
    visit_TheoryUnparsedTerm = _evaluate


def instance_text(rule: AST, values: Mapping[str, clingo.Symbol]) -> str:
    """In the layout of the manual, which is not the one in which clingo prints rules."""
    substitution = _Substitution(values)
    literals = [substitution(one) for one in rule.body if not _binds_to_interval(one)]
    has_condition = any(one.ast_type == ASTType.ConditionalLiteral for one in literals)
    body = ("; " if has_condition else ", ").join(map(_part_text, literals))
    head = _part_text(substitution(rule.head))
    if head == "#false":
        return f":- {body or '#true'}."
    return f"{head} :- {body}." if body else f"{head}."


def _part_text(node: AST) -> str:
    if node.ast_type == ASTType.Literal:
        return f"{'not ' * node.sign}{_part_text(node.atom)}"
    if node.ast_type == ASTType.TheoryAtom:
        return theory_atom_text(node)
    # The parser moves a single bound to the left.
    if node.ast_type in _AGGREGATES and node.left_guard and not node.right_guard:
        operator = _MIRRORED[ComparisonOperator(node.left_guard.comparison)]
        return f"{node.update(left_guard=None)} {operator} {node.left_guard.term}"
    return str(node)


def theory_atom_text(atom: AST) -> str:
    entries = []
    for element in atom.elements:
        terms = ",".join(map(_without_parentheses, element.terms))
        condition = ", ".join(map(str, element.condition))
        entries.append(f"{terms} : {condition}" if condition else terms)
    text = f"&{atom.term}{{ {'; '.join(entries)} }}"
    if atom.guard is None:
        return text
    return f"{text} {atom.guard.operator_name} {_without_parentheses(atom.guard.term)}"


def _without_parentheses(term: AST) -> str:
    text = str(term)
    is_wrapped = term.ast_type == ASTType.TheoryUnparsedTerm and text.startswith("(")
    return text[1:-1] if is_wrapped else text

"""The linear relaxation of an `IntegerProgram`, solved by HiGHS.

HiGHS computes in floating point, so nothing that it says is taken as proved. Any multipliers of the
cuts that are not negative give a valid Lagrangian bound. So its dual values are rounded, and the
bound is computed from them in whole numbers. An error of HiGHS can only make that weaker.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from qcprop._util.deadline import Deadline
from qcprop.solvers.repair._arrays import TOLERANCE, Floats, Integers, Mask
from qcprop.solvers.repair._cuts import Cut
from qcprop.solvers.repair._integer_program import IntegerProgram

# HiGHS has absolute tolerances, so greater costs are scaled down to this many bits.
_COST_BITS = 20
# No sum in the computation of a bound has more bits than this.
_EXACT_BITS = 60
# HiGHS returns after this many iterations, so that a time limit or Ctrl-C takes effect.
_ITERATIONS_PER_POLL = 500
# A cut is removed once it has been slack in this many solutions in a row.
_MAX_AGE = 3

_Status = highspy.HighsModelStatus


class Solution(NamedTuple):
    #: No solution in whole numbers costs less, or else the cutoff.
    bound: int
    #: The columns that may still be 1 in a solution that costs less than the cutoff.
    allowed: Mask
    #: Those of the columns, which only guide the search. None if HiGHS found no optimum.
    values: Floats | None


class _Bound(NamedTuple):
    """All in units of ``2**-shift``."""

    value: int
    #: By column, what it adds to the value if it is 1.
    penalties: Integers
    shift: int


class LinearProgram:
    """Its rows are one equation for each choice, and then the cuts."""

    def __init__(self, program: IntegerProgram, deadline: Deadline) -> None:
        self._program = program
        self._deadline = deadline
        #: The simplex iterations so far.
        self.iterations = 0
        self._allowed: Mask = np.ones(len(program.costs), np.bool_)
        # By cut.
        self._least: Integers = np.zeros(0, np.int64)
        self._lengths: Integers = np.zeros(0, np.int64)
        self._ages: Floats = np.zeros(0)
        # By term, one cut after another.
        self._columns: Integers = np.zeros(0, np.int64)
        self._coefficients: Integers = np.zeros(0, np.int64)
        excess_bits = int(program.costs.max()).bit_length() - _COST_BITS
        self._cost_unit = 2.0 ** max(excess_bits, 0)
        self._highs = self._new_solver()

    def add_cuts(self, cuts: Sequence[Cut], *, permanent: bool = False) -> None:
        least = np.array([cut.least for cut in cuts], np.int64)
        lengths = np.array([len(cut.terms) for cut in cuts], np.int64)
        terms = np.array([term for cut in cuts for term in cut.terms], np.int64)
        columns, coefficients = terms.reshape(-1, 2).T
        starts = np.cumsum(lengths) - lengths
        upper = np.full(len(cuts), np.inf)
        lower = least.astype(np.float64)
        factors = coefficients.astype(np.float64)
        self._highs.addRows(len(cuts), lower, upper, len(columns), starts, columns, factors)
        self._least = np.append(self._least, least)
        self._lengths = np.append(self._lengths, lengths)
        self._ages = np.append(self._ages, np.full(len(cuts), -np.inf if permanent else 0))
        self._columns = np.append(self._columns, columns)
        self._coefficients = np.append(self._coefficients, coefficients)

    def remove_slack_cuts(self) -> None:
        kept = self._ages < _MAX_AGE
        removed = np.flatnonzero(~kept) + len(self._program.starts)
        if len(removed) == 0:
            return
        self._highs.deleteRows(len(removed), removed)
        kept_terms = np.repeat(kept, self._lengths)
        self._least = self._least[kept]
        self._lengths = self._lengths[kept]
        self._ages = self._ages[kept]
        self._columns = self._columns[kept_terms]
        self._coefficients = self._coefficients[kept_terms]

    def solve(self, allowed: Mask, cutoff: int) -> Solution:
        """With only the allowed columns, of which each choice must have one."""
        self._allow(allowed)
        status = self._run()
        choices = len(self._program.starts)
        if status != _Status.kOptimal:
            return Solution(cutoff if self._is_proved_infeasible() else 0, allowed, None)
        solution = self._highs.getSolution()
        values = np.array(solution.col_value)
        duals = np.array(solution.row_dual[choices:]) * self._cost_unit
        is_slack = np.array(solution.row_value[choices:]) > self._least + TOLERANCE
        self._ages = np.where(is_slack, self._ages + 1, np.minimum(self._ages, 0))
        bound = self._lagrangian_bound(self._program.costs, duals)
        least_cost = -(-bound.value >> bound.shift)
        if least_cost >= cutoff:
            return Solution(cutoff, allowed, values)
        # Reduced-cost fixing: a column is out if it alone lifts the bound to the cutoff.
        room = ((cutoff - 1) << bound.shift) - bound.value
        allowed = allowed & (bound.penalties <= min(room, 2**62))
        return Solution(least_cost, allowed, values)

    def _new_solver(self) -> highspy.Highs:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        # Presolving would lose the basis and the dual ray.
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("solver", "simplex")
        costs = self._program.costs / self._cost_unit
        columns = np.arange(len(costs))
        highs.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
        highs.changeColsCost(len(costs), columns, costs)
        starts = self._program.starts
        ones = np.ones(len(starts))
        highs.addRows(len(starts), ones, ones, len(costs), starts, columns, np.ones(len(costs)))
        return highs

    def _allow(self, allowed: Mask) -> None:
        changed = np.flatnonzero(allowed != self._allowed)
        most = allowed[changed].astype(np.float64)
        self._highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), most)
        self._allowed = allowed

    def _run(self) -> highspy.HighsModelStatus:
        status = _Status.kIterationLimit
        limit = _ITERATIONS_PER_POLL
        while status == _Status.kIterationLimit:
            self._deadline.poll()
            self._highs.setOptionValue("simplex_iteration_limit", limit)
            # It grows, so that the restarts cannot keep HiGHS at a degenerate vertex for ever.
            limit += _ITERATIONS_PER_POLL // 10
            self._highs.run()
            self.iterations += max(self._highs.getInfo().simplex_iteration_count, 0)
            status = self._highs.getModelStatus()
        return status

    def _is_proved_infeasible(self) -> bool:
        """By Farkas's lemma: with no costs at all, a dual ray gives a bound above zero."""
        _, has_ray, ray = self._highs.getDualRay()  # type: ignore[attr-defined]
        if not has_ray:
            return False
        multipliers = np.array(ray[len(self._program.starts) :])
        return self._lagrangian_bound(np.zeros_like(self._program.costs), multipliers).value > 0

    def _lagrangian_bound(self, costs: Integers, multipliers: Floats) -> _Bound:
        """The cuts move into the costs, and then each choice takes its cheapest column."""
        program = self._program
        multipliers = np.maximum(np.nan_to_num(multipliers, posinf=0), 0)
        magnitude = 1 + costs.sum(dtype=np.float64) + multipliers @ np.abs(self._least)
        magnitude += np.repeat(multipliers, self._lengths) @ np.abs(self._coefficients)
        magnitude += multipliers.sum()
        if not magnitude < 2.0**_EXACT_BITS:
            return _Bound(0, np.zeros_like(costs), 0)
        shift = _EXACT_BITS - math.frexp(magnitude)[1]
        whole = np.rint(np.ldexp(multipliers, shift)).astype(np.int64)
        reduced = costs << shift
        np.subtract.at(reduced, self._columns, np.repeat(whole, self._lengths) * self._coefficients)
        offered = np.where(self._allowed, reduced, 2**62)
        cheapest = np.minimum.reduceat(offered, program.starts)
        value = int(whole @ self._least) + int(cheapest.sum())
        return _Bound(value, reduced - cheapest[program.choices], shift)

#include "solver/timed_solver.hpp"

#include <algorithm>
#include <stdexcept>

namespace qcprop {
namespace {

// No simple path may be longer. That leaves room for the sums in the difference graph.
constexpr Time max_path_length = Time{1} << 59;

// Clauses whose literals hold under disjoint sets of relations.
bool is_exclusive(Geometry const &geometry, Geometry::Clause const &clause) {
    Mask seen = 0;
    for (auto const &literal : clause) {
        Mask const holds = geometry.holds_under(literal);
        if (seen & holds) return false;
        seen |= holds;
    }
    return true;
}

} // namespace

TimedSolver::TimedSolver(Geometry const &geometry, Element size, Context &context)
    : geometry_(geometry), context_(context), origin_(size * geometry.coordinates()),
      formula_(origin_ + 1, origin_, context.limit, context.counters, context.threads),
      total_length_(origin_) {
    if (geometry.axes() != 1) throw std::invalid_argument("times need points or intervals");
    for (Element x = 0; x < size; ++x) {
        for (auto const &inequality : geometry.inner()) {
            auto const [low, high] = geometry.points_of(inequality, x, x);
            add_clause({{low, high, 1}});
        }
    }
    end_row(true);
}

TimedSolver::Row TimedSolver::add(MaskConstraint const &constraint, bool is_fact) {
    auto const [entry, is_new] = clauses_of_.try_emplace(constraint.label);
    if (is_new) entry->second = geometry_.few_clauses(constraint.label);
    for (Geometry::Clause const &clause : entry->second) {
        std::vector<TimeArc> arcs;
        for (auto const [feature, positive] : clause) {
            auto const &inequality = geometry_.features()[feature].inequalities.at(0);
            auto const [low, high] = geometry_.points_of(inequality, constraint.x, constraint.y);
            TimeArc const arc{low, high, inequality.strict ? 1 : 0};
            arcs.push_back(positive ? arc : arc.negation());
        }
        add_clause(arcs, is_exclusive(geometry_, clause));
    }
    return end_row(is_fact);
}

TimedSolver::Row TimedSolver::add(Term term, Range range, bool is_fact) {
    if (std::max(term.plus, term.minus) > origin_) throw std::out_of_range("not a point");
    limit_size(term, range);
    if (range.low) add_clause({{term.minus, term.plus, *range.low}});
    if (range.high) add_clause({{term.plus, term.minus, -*range.high}});
    return end_row(is_fact);
}

// A simple path passes the origin once, and takes at most one arc of a range.
void TimedSolver::limit_size(Term term, Range range) {
    Time size = 0;
    for (auto const value : {range.low, range.high}) {
        if (!value) continue;
        size = std::max(size, std::abs(std::clamp(*value, -max_path_length, max_path_length)));
    }
    if (term.plus == origin_ || term.minus == origin_) {
        greatest_date_ = std::max(greatest_date_, size);
    } else {
        total_length_ += size;
    }
    if (longest_possible_path() >= max_path_length)
        throw std::invalid_argument("the times and durations are too large to be added up safely "
                                    "(over 5e17 units in all); use a coarser unit");
}

void TimedSolver::add_clause(std::vector<TimeArc> const &arcs, bool exclusive) {
    clauses_.push_back({static_cast<std::uint32_t>(arcs_.size()),
                        static_cast<std::uint32_t>(arcs.size()), exclusive});
    arcs_.insert(arcs_.end(), arcs.begin(), arcs.end());
}

// Makes a row of the clauses that have been added since the last one.
TimedSolver::Row TimedSolver::end_row(bool is_fact) {
    context_.limit.tick();
    std::uint32_t const first = rows_.empty() ? 0 : rows_.back().end_clause;
    if (is_fact) fact_rows_.push_back(static_cast<std::uint32_t>(rows_.size()));
    std::optional<sat::Literal> selector;
    if (!is_fact) selector = formula_.add_selector();
    rows_.push_back({first, static_cast<std::uint32_t>(clauses_.size()), selector});
    return static_cast<Row>(rows_.size() - 2);
}

std::span<TimeArc const> TimedSolver::arcs_of(StoredClause const &clause) const {
    return std::span(arcs_).subspan(clause.first_arc, clause.size);
}

std::span<TimedSolver::StoredClause const> TimedSolver::clauses_of(StoredRow const &row) const {
    return std::span(clauses_).subspan(row.first_clause, row.end_clause - row.first_clause);
}

// Rows wait until here, so that the first of them can start from a solution to most.
void TimedSolver::encode_new_rows() {
    std::vector<Time> start;
    if (encoded_rows_ == 0) {
        std::vector<TimeArc> units;
        for (StoredClause const &clause : clauses_) {
            if (clause.size == 1) units.push_back(arcs_[clause.first_arc]);
        }
        start = approximate_solution(origin_ + 1, units);
        formula_.suggest(start);
    }
    for (; encoded_rows_ < rows_.size(); ++encoded_rows_) {
        StoredRow const &row = rows_[encoded_rows_];
        for (StoredClause const &clause : clauses_of(row)) {
            context_.limit.tick();
            formula_.add(arcs_of(clause), clause.exclusive, row.selector);
        }
    }
    if (!start.empty()) formula_.set_phases(start);
}

Verdict TimedSolver::solve(std::span<Row const> assumptions) { return solve_with(assumptions, {}); }

// The `extra` arc is assumed too, but is no part of `failed_` or of the order found.
Verdict TimedSolver::solve_with(std::span<Row const> assumptions, std::optional<TimeArc> extra) {
    context_.report(Strategy::endpoints, origin_);
    encode_new_rows();
    std::vector<sat::Literal> literals;
    for (Row const row : assumptions) {
        if (auto const selector = rows_.at(row + 1).selector) literals.push_back(*selector);
    }
    if (extra) literals.push_back(formula_.literal_of(*extra));
    Verdict const verdict = formula_.solver().solve(literals, unlimited);
    if (verdict == Verdict::satisfiable) {
        assumed_ = std::vector(assumptions.begin(), assumptions.end());
        solution_ = formula_.solution();
    } else {
        std::vector<sat::Literal> selectors = formula_.solver().failed();
        std::ranges::sort(selectors);
        std::vector<Row> failed;
        for (Row const row : assumptions) {
            auto const selector = rows_[row + 1].selector;
            if (selector && std::ranges::binary_search(selectors, *selector)) failed.push_back(row);
        }
        std::ranges::sort(failed);
        failed.erase(std::ranges::unique(failed).begin(), failed.end());
        failed_ = std::move(failed);
    }
    return verdict;
}

// By deletion, with clause-set refinement.
std::optional<std::vector<TimedSolver::Row>> TimedSolver::core(std::vector<Row> rows) {
    if (solve(rows) == Verdict::satisfiable) return {};
    rows = failed_;
    std::vector<Row> const candidates = rows;
    for (auto at = candidates.rbegin(); at != candidates.rend(); ++at) {
        std::vector<Row> rest = rows;
        if (std::erase(rest, *at) == 0) continue;
        if (solve(rest) == Verdict::unsatisfiable) rows = failed_;
    }
    return rows;
}

template <class Visit> void TimedSolver::each_active_clause(Visit &&visit) const {
    for (std::uint32_t const position : fact_rows_) {
        if (position >= encoded_rows_) break;
        for (StoredClause const &clause : clauses_of(rows_[position])) visit(arcs_of(clause));
    }
    for (Row const row : assumed_) {
        for (StoredClause const &clause : clauses_of(rows_[row + 1])) visit(arcs_of(clause));
    }
}

// One arc of each clause that the solution satisfies. The model has further true literals, but
// those would delay the points for no reason.
DistanceGraph TimedSolver::order_found() const {
    auto const holds = [&](TimeArc const &arc) {
        return solution_[arc.to] >= solution_[arc.from] + arc.weight;
    };
    std::vector<TimeArc> arcs;
    each_active_clause([&](std::span<TimeArc const> clause) {
        auto const arc = std::ranges::find_if(clause, holds);
        assert(arc != clause.end());
        arcs.push_back(*arc);
    });
    return DistanceGraph(arcs, solution_, context_.limit);
}

std::vector<Time> TimedSolver::schedule(Time floor) const {
    return order_found().earliest_solution(floor);
}

// The clauses of one arc give outer bounds, which are exact if there are no others. Each solution
// gives inner bounds. Where the two differ, a binary search closes the gap.
std::optional<std::vector<Range>> TimedSolver::bounds(std::span<Term const> terms,
                                                      std::span<Row const> assumptions) {
    if (solve(assumptions) == Verdict::unsatisfiable) return {};
    std::vector<Term> goals; // each is minimised
    for (Term const term : terms) goals.insert(goals.end(), {term, {term.minus, term.plus}});
    std::vector<TimeArc> units;
    bool is_convex = true;
    each_active_clause([&](std::span<TimeArc const> clause) {
        if (clause.size() == 1) units.push_back(clause[0]);
        if (clause.size() > 1) is_convex = false;
    });
    DistanceGraph relaxation(units, solution_, context_.limit);
    std::vector<Time> least;
    for (Term const goal : goals) least.push_back(relaxation.longest_path(goal.minus, goal.plus));
    if (!is_convex) least = minimise_each(goals, least, assumptions);

    std::vector<Range> ranges(terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
        if (least[2 * i] != no_path) ranges[i].low = least[2 * i];
        if (least[2 * i + 1] != no_path) ranges[i].high = -least[2 * i + 1];
    }
    return ranges;
}

// Needs a solution from the latest call. No goal can be less than its `outer` bound.
std::vector<Time> TimedSolver::minimise_each(std::span<Term const> goals,
                                             std::span<Time const> outer,
                                             std::span<Row const> assumptions) {
    std::vector<Time> inner(goals.size(), std::numeric_limits<Time>::max());
    std::optional<DistanceGraph> witness;
    auto const witness_for = [&](std::size_t i) {
        inner[i] = std::min(inner[i], witness->longest_path(goals[i].minus, goals[i].plus));
    };
    auto const take_solution = [&](std::size_t first) {
        witness.emplace(order_found());
        for (std::size_t i = first; i < goals.size(); ++i) {
            if (goals[i].plus == origin_ || goals[i].minus == origin_) witness_for(i);
        }
    };
    take_solution(0);
    for (std::size_t i = 0; i < goals.size(); ++i) {
        if (inner[i] > outer[i]) witness_for(i);
        // A solution that goes below every path has no bound at all.
        Time lower = outer[i] == no_path ? -longest_possible_path() - 1 : outer[i];
        for (unsigned attempt = 0; lower < inner[i]; ++attempt) {
            // Mostly the inner bound is exact, and if not, mostly the outer one.
            Time probe = lower + (inner[i] - 1 - lower) / 2;
            if (attempt == 1) probe = lower;
            if (attempt % 2 == 0) probe = inner[i] - 1;
            TimeArc const at_most{goals[i].plus, goals[i].minus, -probe};
            if (solve_with(assumptions, at_most) == Verdict::unsatisfiable) {
                lower = probe + 1;
            } else {
                take_solution(i);
                witness_for(i);
            }
        }
    }
    return inner;
}

} // namespace qcprop

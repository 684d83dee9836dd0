// The tightest ranges of dates and durations over all solutions, and the earliest times of one.
#pragma once

#include "numbers/distance_graph.hpp"
#include "solver/solver.hpp"

namespace qcprop {

// After success with the goal `objects`: the distances in what each row implies on its own.
template <class L> DistanceGraph relaxed_distances(Solver<L> const &solver) {
    NetworkArcs arcs(*solver.calculus().geometry, solver.rows().network().size);
    std::vector<Time> times = solver.coordinates();
    times.push_back(0);
    return DistanceGraph(arcs.implied_by(solver.masks()), times, solver.context().limit);
}

// Likewise for the order that was found, of which every solution satisfies the rows.
template <class L> DistanceGraph distances_in_order(Solver<L> const &solver) {
    NetworkArcs arcs(*solver.calculus().geometry, solver.rows().network().size);
    std::vector<Time> times = solver.coordinates();
    times.push_back(0);
    return DistanceGraph(arcs.order_of(solver.masks(), times), times, solver.context().limit);
}

// What each row implies on its own gives outer bounds, which are exact if all labels are convex.
// Each solution gives inner bounds. Where the two differ, a binary search closes the gap.
template <class L> class RangeSearch {
  public:
    RangeSearch(Solver<L> &solver, std::span<Quantity const> quantities)
        : solver_(solver), unbounded_(-solver.longest_path() - 1) {
        NetworkArcs const arcs(*solver.calculus().geometry, solver.rows().network().size);
        for (Quantity const &quantity : quantities) {
            Term const term = arcs.term_of(quantity);
            ends_.push_back({quantity, false, term});
            ends_.push_back({quantity, true, {term.minus, term.plus}});
        }
    }

    // Nothing if there is no solution. The solver is left with further assumed bounds, which the
    // other rows imply.
    std::optional<std::vector<Range>> ranges() {
        if (!solver_.solve({}, Goal::objects)) return {};
        DistanceGraph relaxation = relaxed_distances(solver_);
        for (End &end : ends_) end.outer = least_in(relaxation, end);
        if (!is_convex()) close_gaps();

        std::vector<Range> found(ends_.size() / 2);
        for (std::size_t i = 0; i < ends_.size(); ++i) {
            End const &end = ends_[i];
            if (end.outer == unbounded_) continue;
            if (end.is_upper) {
                found[i / 2].high = -end.outer;
            } else {
                found[i / 2].low = end.outer;
            }
        }
        return found;
    }

  private:
    // One end of a range, as the least value of a term: the quantity, or for the upper end its
    // negation. That value lies from `outer` to `inner`.
    struct End {
        Quantity quantity;
        bool is_upper;
        Term term;
        Time outer = 0;
        Time inner = 0;

        Bound bound(Range range) const {
            if (!is_upper) return {quantity, range};
            Bound negated{quantity, {}};
            if (range.low) negated.range.high = -*range.low;
            if (range.high) negated.range.low = -*range.high;
            return negated;
        }
    };

    bool is_convex() const {
        Geometry const &geometry = *solver_.calculus().geometry;
        return std::ranges::all_of(solver_.masks().constraints, [&](MaskConstraint const &given) {
            return geometry.hull(given.label) == given.label;
        });
    }

    Time least_in(DistanceGraph &distances, End const &end) const {
        return std::max(distances.longest_path(end.term.minus, end.term.plus), unbounded_);
    }

    // The least dates go from early to late, and the greatest from late to early. Each then needs
    // little change to the solution for the one before, and its proof can start from that bound.
    void close_gaps() {
        DistanceGraph order = distances_in_order(solver_);
        for (End &end : ends_) {
            end.inner = least_in(order, end);
            if (end.outer < end.inner) open_.push_back(&end);
        }
        std::ranges::stable_sort(open_, {}, [](End const *end) {
            bool const is_date = !end->quantity.minus;
            return std::tuple(!is_date, is_date && end->is_upper, is_date ? end->inner : 0);
        });
        for (End *const end : open_) {
            close_gap(*end);
            if (!end->quantity.minus && end->outer != unbounded_)
                solver_.assume(solver_.add(end->bound({end->outer, {}})));
        }
    }

    void close_gap(End &end) {
        for (unsigned attempt = 0; end.outer < end.inner; ++attempt) {
            // Mostly the inner bound is exact, and if not, mostly the outer one.
            Time most = end.outer + (end.inner - 1 - end.outer) / 2;
            if (attempt == 1) most = end.outer;
            if (attempt % 2 == 0) most = end.inner - 1;
            Row const probe = solver_.add(end.bound({{}, most}));
            solver_.assume(probe);
            bool const satisfiable = solver_.solve({}, Goal::objects);
            solver_.retract(probe);
            if (satisfiable) {
                take_solution(end);
            } else {
                end.outer = most + 1;
            }
        }
    }

    void take_solution(End &end) {
        if (LocalChanges *const local = solver_.local_answer()) {
            end.inner = std::max(local->minimise(end.term, end.outer), end.outer);
            return;
        }
        // The search has taken linear time anyway, so its order may as well serve all dates.
        DistanceGraph order = distances_in_order(solver_);
        for (End *const other : open_) {
            if (other == &end || !other->quantity.minus)
                other->inner = std::min(other->inner, least_in(order, *other));
        }
    }

    Solver<L> &solver_;
    Time unbounded_; // less than any path, so a term that goes down to it has no bound at all
    std::vector<End> ends_;
    std::vector<End *> open_;
};

} // namespace qcprop

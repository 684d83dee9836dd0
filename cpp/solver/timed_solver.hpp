// The incremental solver for networks with numbers: the search on endpoints, where an order is a
// difference constraint of weight 0 or 1 among the others.
//
// Preprocessing and closure would be unsound here, since an interval of a given length does not
// fit into every gap. So each call goes to the SAT solver, which keeps what it has learnt.
#pragma once

#include "endpoints/difference_formula.hpp"
#include "endpoints/endpoint_search.hpp"
#include "numbers/distance_graph.hpp"
#include "solver/context.hpp"

namespace qcprop {

// The time of one point less that of another. Either may be the solver's origin.
struct Term {
    Point plus, minus;
};

struct Range {
    std::optional<Time> low, high;
};

class TimedSolver {
  public:
    using Row = std::uint32_t;

    // The geometry is that of points or intervals. It and the context must outlive the solver.
    TimedSolver(Geometry const &geometry, Element size, Context &context);

    // Coordinate i of element x is the point x * geometry.coordinates() + i. This one is time 0.
    Point origin() const { return origin_; }

    // Rows count from 0. A fact holds for good, and any other row only while it is assumed. Numbers
    // so large that a sum might overflow throw std::invalid_argument, with a message for the user.
    Row add(MaskConstraint const &constraint, bool is_fact);
    Row add(Term term, Range range, bool is_fact);

    // Whether the facts and these rows can hold together.
    Verdict solve(std::span<Row const> assumptions);
    // After `unsatisfiable`: assumptions that cannot hold with the facts, sorted.
    std::vector<Row> const &failed() const { return failed_; }
    // A minimal such set among these rows; nothing if they can hold.
    std::optional<std::vector<Row>> core(std::vector<Row> rows);

    // After `satisfiable`: a time for each point, with the origin last. Each is as early as the
    // rows allow in the order found. What has no lower bound starts at `floor`, if it can.
    std::vector<Time> schedule(Time floor = 0) const;

    // The tightest range of each term over all solutions; nothing if there is none.
    std::optional<std::vector<Range>> bounds(std::span<Term const> terms,
                                             std::span<Row const> assumptions);

  private:
    struct StoredClause {
        std::uint32_t first_arc, size;
        bool exclusive; // see DifferenceFormula::add
    };
    struct StoredRow {
        std::uint32_t first_clause, end_clause;
        std::optional<sat::Literal> selector; // none for a fact
    };

    void limit_size(Term term, Range range);
    Time longest_possible_path() const { return 2 * greatest_date_ + total_length_; }
    void add_clause(std::vector<TimeArc> const &arcs, bool exclusive = false);
    Row end_row(bool is_fact);
    std::span<TimeArc const> arcs_of(StoredClause const &clause) const;
    std::span<StoredClause const> clauses_of(StoredRow const &row) const;
    void encode_new_rows();
    Verdict solve_with(std::span<Row const> assumptions, std::optional<TimeArc> extra);
    template <class Visit> void each_active_clause(Visit &&visit) const;
    DistanceGraph order_found() const;
    std::vector<Time> minimise_each(std::span<Term const> goals, std::span<Time const> outer,
                                    std::span<Row const> assumptions);

    Geometry const &geometry_;
    Context &context_;
    Point origin_;
    DifferenceFormula formula_;
    std::unordered_map<Mask, std::vector<Geometry::Clause>> clauses_of_;

    // The first holds the order within each element, so row r is at position r + 1.
    std::vector<StoredRow> rows_;
    std::vector<StoredClause> clauses_;
    std::vector<TimeArc> arcs_;
    std::vector<std::uint32_t> fact_rows_; // positions in `rows_`
    std::size_t encoded_rows_ = 0;         // so many are in the formula

    Time greatest_date_ = 0;
    Time total_length_; // of the arcs that avoid the origin, with 1 for each point's strict order

    // Of the latest call that was satisfiable.
    std::vector<Row> assumed_;
    std::vector<Time> solution_;

    std::vector<Row> failed_;
};

} // namespace qcprop

// Repair as MaxSAT: which rows to drop, at the least total weight.
#pragma once

#include "endpoints/endpoint_search.hpp"
#include "sat/oll.hpp"
#include "solver/context.hpp"
#include "solver/cost_counter.hpp"

#include <map>

namespace qcprop {

// The formula grows as the caller finds unsatisfiable cores. With cores alone, an optimum is a
// minimum hitting set of them. With the rows' constraints too, it is a repair of those rows. Either
// way its cost is a lower bound for the whole network.
class RepairFormula {
  public:
    using Row = std::uint32_t;

    // Rows without a weight are hard. Constraints need a `geometry`, and bounds need numbers too;
    // cores need neither.
    RepairFormula(Geometry const *geometry, Element size, Numbers numbers,
                  std::unordered_map<Row, sat::Oll::Weight> weights, Context &context);

    // Not all of these rows can stay. At least one of them must have a weight.
    void add_core(std::span<Row const> rows);
    // The constraint holds unless its row is dropped. One without a row always holds.
    void add_constraint(MaskConstraint const &constraint, std::optional<Row> row);
    void add_bound(Bound const &bound, Row row);

    // Two ways to the rows that a solution drops, where that costs less than the upper bound. Both
    // give nothing if there is none, which raises the lower bound, or if the budget has run out.
    // A formula takes only one of them.

    // An optimum, by core-guided search.
    std::optional<std::vector<Row>> minimise(sat::Oll::Weight upper_bound, Budget conflicts);
    // Any solution: one step of a linear search. The formula must be complete, and the upper bound
    // may only fall. Its size grows with the sum of the weights.
    std::optional<std::vector<Row>> improve(sat::Oll::Weight upper_bound, Budget conflicts);

    // It holds at any moment, also after a time limit.
    sat::Oll::Weight lower_bound() const {
        return std::max(optimiser_.lower_bound(), refuted_below_);
    }

  private:
    std::optional<sat::Literal> keeps(Row row);
    std::optional<std::vector<Row>> conclude(Verdict verdict, sat::Oll::Weight upper_bound);

    Geometry const *geometry_;
    std::unordered_map<Row, sat::Oll::Weight> weights_;
    std::unique_ptr<EndpointFormula> endpoints_; // null without a geometry
    std::unique_ptr<sat::Cdcl> plain_;           // null with one
    sat::Cdcl &solver_;
    sat::Oll optimiser_;
    std::map<Row, SoftRow> soft_rows_;
    std::unique_ptr<sat::Totalizer> counter_; // of the cost, for `improve`
    sat::Oll::Weight refuted_below_ = 0;
    bool has_new_constraints_ = false;
};

} // namespace qcprop

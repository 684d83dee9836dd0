// Constraints between objects as clauses over the order of their coordinates, in a SAT solver.
//
// Branching and learning on "this endpoint is below that one" beats doing so on labels, since one
// learnt clause covers many labels.
#pragma once

#include "endpoints/order_theory.hpp"
#include "geometry/geometry.hpp"
#include "util/pairs.hpp"

#include <unordered_map>

namespace qcprop {

class EndpointFormula {
  public:
    // Coordinate i of element x is the point x * geometry.coordinates() + i.
    EndpointFormula(Geometry const &geometry, Element size, Limit &limit, SearchCounters &counters,
                    unsigned threads = 1);

    // The label holds from x to y, two distinct elements: always, or if the `condition` is true.
    void add(Element x, Mask label, Element y, std::optional<sat::Literal> condition = {});

    sat::Cdcl &solver() { return solver_; }
    sat::Cdcl const &solver() const { return solver_; }
    // After a model: a value for each point.
    std::vector<std::int64_t> values() const { return theory_->values(); }
    // The search starts from these values, one for each point.
    void suggest(std::span<std::int64_t const> values);
    // The same with values that satisfy most of the inequalities which the labels imply. Without
    // such a start, a long chain that arrives in reverse takes quadratic time.
    void suggest_topological_order();

  private:
    // The atoms "x < y" and "y < x" for a pair of points with x < y as numbers, once they exist.
    using Atoms = std::array<std::optional<sat::Variable>, 2>;

    sat::Literal below(Point low, Point high);
    sat::Literal literal_of(Geometry::Inequality const &inequality, Element x, Element y);
    sat::Literal implicant(unsigned feature, Element x, Element y);

    Geometry const &geometry_;
    std::unique_ptr<OrderTheory> theory_;
    sat::Cdcl solver_;
    Pairs point_pairs_;
    std::size_t points_;
    std::vector<Edge> implied_arcs_; // of each label on its own
    std::vector<Atoms> atoms_;       // by pair of points
    std::unordered_map<Mask, std::vector<Geometry::Clause>> clauses_of_;
    std::vector<std::optional<sat::Literal>> implicants_; // by feature, for the current label
};

} // namespace qcprop

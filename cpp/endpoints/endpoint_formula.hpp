// Constraints and bounds as clauses over the order of coordinates, in a SAT solver.
//
// Branching and learning on "this endpoint is below that one" beats doing so on labels, since one
// learnt clause covers many labels.
//
// With numbers, an order is a difference constraint of weight 0 or 1 among the others. That theory
// implies little, and each arc costs it much. So a label then gets as few clauses as it can, a
// literal stands for its arc only once a clause has it, and only the literals of proper
// disjunctions take decisions: any other can be false if it is left unassigned.
#pragma once

#include "endpoints/mask_network.hpp"
#include "endpoints/potential_order.hpp"
#include "util/pairs.hpp"

#include <unordered_map>

namespace qcprop {

// Whether a formula takes bounds, for which the geometry must be complete.
enum class Numbers : bool { no, yes };

class EndpointFormula {
  public:
    // Coordinate i of element x is the point x * geometry.coordinates() + i.
    EndpointFormula(Geometry const &geometry, Element size, Numbers numbers, Limit &limit,
                    SearchCounters &counters, unsigned threads = 1);

    // The row holds: always, or if the `condition` is true.
    void add(MaskConstraint const &constraint, std::optional<sat::Literal> condition = {});
    void add(Bound const &bound, std::optional<sat::Literal> condition = {});
    // A literal that takes no decision, for a condition that is to be assumed.
    sat::Literal add_selector();

    sat::Cdcl &solver() { return solver_; }
    sat::Cdcl const &solver() const { return solver_; }
    // After a model: a value for each point. With numbers it is the time.
    std::vector<std::int64_t> values() const;
    // The search starts from these values, one for each point. With numbers only their order
    // counts.
    void suggest(std::span<std::int64_t const> values);
    // The same with values that satisfy most of the inequalities which the rows imply. Without
    // such a start, a long chain that arrives in reverse takes quadratic time.
    void suggest_start();

  private:
    // The atoms "x < y" and "y < x" for a pair of points with x < y as numbers, once they exist.
    using Atoms = std::array<std::optional<sat::Variable>, 2>;

    sat::Literal below(Point low, Point high);
    sat::Literal literal_of(Geometry::Inequality const &inequality, Element x, Element y);
    sat::Literal implicant(unsigned feature, Element x, Element y);
    void define(sat::Literal literal, TimeArc const &arc);
    void add_disjunction(Geometry::Clause const &clause, std::span<sat::Literal const> literals);
    void suggest_topological_order();
    void suggest_earliest_times();

    Geometry const &geometry_;
    std::unique_ptr<OrderTheory> theory_;
    PotentialOrder *numbers_; // the theory, if there are numbers; its last point is the origin
    sat::Cdcl solver_;
    Pairs point_pairs_;
    Point points_;
    std::vector<TimeArc> implied_arcs_;                   // of each row on its own
    std::vector<std::vector<sat::Literal>> disjunctions_; // with numbers
    std::vector<char> is_watched_;                        // by literal
    std::vector<Atoms> atoms_;                            // by pair of points
    std::unordered_map<Mask, std::vector<Geometry::Clause>> clauses_of_;
    std::vector<std::optional<sat::Literal>> implicants_; // by feature, for the current label
};

} // namespace qcprop

// Good repairs, early, by local search. The calculus needs a geometry.
#pragma once

#include "solver/any_solver.hpp"
#include "solver/solver.hpp"

namespace qcprop {

template <class L> class LocalRepair {
  public:
    // Rows without a weight are hard. It leaves out the bounds, and the rows that were added.
    LocalRepair(Solver<L> &solver, RowWeights const &weights)
        : solver_(solver), search_(make_search(solver, weights)) {}

    // Goes on until so many steps have brought nothing, or the cost is down to the lower bound.
    void improve(Budget patience, LocalSearch::Cost lower_bound) {
        search_.improve(patience, lower_bound, solver_.context().limit);
        // The solver would have to search long for what these objects show at once.
        if (search_.has_best())
            solver_.suggest(objects_of(*solver_.calculus().geometry, search_.best_boxes()));
    }

    // The rows that the best repair so far drops. This holds also after a time limit.
    std::optional<std::vector<Row>> dropped() const {
        if (!search_.has_best()) return {};
        return search_.best_violated();
    }

  private:
    static LocalSearch make_search(Solver<L> const &solver, RowWeights const &weights) {
        auto const &calculus = solver.calculus();
        auto const &network = solver.rows().network();
        auto links = links_of(calculus, with_default(calculus, network));
        for (auto const &[row, weight] : weights) {
            if (row < network.constraints.size()) links[row].cost = weight;
        }
        return LocalSearch(network.size, std::move(links),
                           relations_by_placement(*calculus.geometry), calculus.geometry->axes());
    }

    Solver<L> &solver_;
    LocalSearch search_;
};

} // namespace qcprop

// Good repairs, early, by local search. The calculus needs a geometry.
#pragma once

#include "solver/solver.hpp"

namespace qcprop {

template <class L> class LocalRepair {
  public:
    // Rows without a weight are hard. All rows must have come with the solver's network.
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
        auto links = links_of(calculus, with_default(calculus, solver.network()));
        for (auto const &[row, weight] : weights) links.at(row).cost = weight;
        return LocalSearch(solver.network().size, std::move(links),
                           relations_by_placement(*calculus.geometry), calculus.geometry->axes());
    }

    Solver<L> &solver_;
    LocalSearch search_;
};

} // namespace qcprop

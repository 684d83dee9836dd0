// Builds a schedule from its start to its end, as a dispatching rule does: of the orders that are
// still open, the earliest is decided first. Orders that are decided at random leave long gaps, and
// a search that begins with such a schedule takes long to close them.
#pragma once

#include "clingo/difference_logic.hpp"

#include <queue>

namespace qcprop {

class Dispatching {
  public:
    // A free literal to decide, or no_literal. It gives up for good once it meets many conflicts,
    // since clingo's heuristic learns from those and this one does not.
    Literal decide(Assignment const &assignment, DifferenceLogic const &logic);
    // The next decision begins a new schedule.
    void start_over();

  private:
    using Entry = std::pair<Time, Literal>; // a time that the literal's has not fallen below

    void fill_queue(DifferenceLogic const &logic);

    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
    bool is_filled_ = false;
    DecisionLevel previous_level_ = 0;
    unsigned backjumps_ = 0;
};

} // namespace qcprop

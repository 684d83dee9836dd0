// Looks for a good schedule by lowering the greatest summand of a cost, for one solver thread.
//
// A ceiling on a sum lets any one job be very late, so it gives no useful time windows, and the
// search learns only at its end that a schedule is too dear. A cap on each summand is a deadline
// for each job. So the first schedules are sought under ever lower caps, until one proves hard.
//
// A cap is asserted by a literal of its own, which is made false before any answer is accepted. So
// it changes the course of the search, and never its result.
#pragma once

#include "clingo/soft_arcs.hpp"

namespace qcprop {

class Bottleneck {
  public:
    Bottleneck(Clingo const &clingo, SoftArcs const &soft) : clingo_(&clingo), soft_(&soft) {}

    // Gives the solver the literal of a new cap, and the end of an old one. False means that the
    // callback must return at once.
    bool update(clingo_propagate_control_t *control, DifferenceLogic &logic);
    bool has_cap() const { return cap_ != no_literal; }
    // A free literal to decide, or no_literal.
    Literal decide(Assignment const &assignment);
    void drop_cap();
    // Takes the times of an answer.
    void go_below(std::span<Time const> times);

  private:
    Clingo const *clingo_;
    SoftArcs const *soft_;
    std::optional<Time> next_; // a cap that has no literal yet
    Literal cap_ = no_literal;
    Literal dropped_ = no_literal; // not yet made false
    bool has_given_up_ = false;
    std::size_t backjumps_ = 0; // under this cap
    DecisionLevel previous_level_ = 0;
};

} // namespace qcprop

// What a solver thread does beyond propagation in a program with numbers: it gives each answer its
// schedule, and steers the search for better ones.
#pragma once

#include "clingo/descent.hpp"
#include "clingo/dispatching.hpp"

namespace qcprop {

class ScheduleSearch {
  public:
    // Without `may_branch`, it decides only the digits of the objective.
    ScheduleSearch(Clingo const &clingo, std::optional<Objective> const &objective,
                   bool may_branch);

    // Comes first in `propagate`. False means that the callback must return at once.
    bool propagate(clingo_propagate_control_t *control, std::span<Literal const> changes,
                   DifferenceLogic &logic);
    // For a total assignment that has been propagated: the time of each point, if it is to become
    // an answer. Otherwise the solver has been given work, and the callback must return at once.
    // The `visible` literals are those of the program that bear on the schedule.
    std::optional<std::vector<Time>> check(clingo_propagate_control_t *control,
                                           DifferenceLogic &logic,
                                           std::span<Literal const> visible);
    // A free literal to decide in place of the solver's `choice`, or no_literal.
    Literal decide(Assignment const &assignment, Literal choice, DifferenceLogic const &logic);

  private:
    std::vector<Time> earliest_schedule(Assignment const &assignment,
                                        DifferenceLogic const &logic) const;
    void exclude_loose_ceiling(clingo_propagate_control_t *control, Time value,
                               std::span<Literal const> visible) const;

    Clingo const *clingo_;
    Objective const *objective_; // or null
    bool may_branch_;
    std::optional<Descent> descent_;
    Dispatching dispatching_;
    bool is_repeating_ = false;  // the latest total assignment, under a lower ceiling
    std::vector<bool> is_digit_; // by variable
    std::vector<bool> best_;     // by variable: its value in the latest total assignment
};

} // namespace qcprop

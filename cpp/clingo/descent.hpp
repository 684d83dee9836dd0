// Steers clingo's optimisation of an Objective, for one solver thread.
//
// The digits are decided first, and as high as clingo's bound allows. If the schedule that is then
// found stays below this ceiling, the search restarts and makes the same assignment with the digits
// at the schedule's value. So an answer costs just what its schedule gives.
//
// After an answer, the next target lies twice as far below it as that answer has gained. If the
// search refutes the target, or is slow to reach it, the step is halved, down to the unit in
// which the values have come. So the work does not grow with the size of the numbers.
//
// The arc of a ceiling is asserted by a literal of its own, which says that the digits spell at
// most that value. So what is learnt under one ceiling serves under each lower one.
#pragma once

#include "clingo/difference_logic.hpp"
#include "clingo/numbers.hpp"

#include <deque>
#include <map>

namespace qcprop {

class Descent {
  public:
    Descent(Clingo const &clingo, Objective const &objective);

    // Once the digits spell a ceiling, gives it its literal. False means that the callback must
    // return at once.
    bool define_ceiling(clingo_propagate_control_t *control, DifferenceLogic &logic);
    // A free literal to decide before all others, or no_literal.
    Literal decide(Assignment const &assignment);
    // Takes the term's value in the schedule of a total assignment. The target falls with each
    // restart in a row, so these come to an end.
    bool wants_restart(Assignment const &assignment, Time value);

  private:
    Literal add_ceiling(clingo_propagate_control_t *control, DifferenceLogic &logic, Time value);
    void aim();
    bool is_aiming_low() const { return step_ > 1 && target_ < *best_; }
    bool is_target_refuted(Assignment const &assignment) const;
    void relax_target();
    void add_comparison(Literal condition, Time value, bool at_most);

    Clingo const *clingo_;
    Objective const *objective_;
    std::map<Time, Literal> ceilings_;
    std::deque<std::vector<Literal>> clauses_; // that the solver has yet to get
    bool owes_restart_ = false;                // once it has those
    Time target_;               // the ceiling that `decide` spells, if clingo's bound allows it
    std::optional<Time> best_;  // the least value in a schedule of this thread
    Time step_ = 1;             // by how much the target is below the best value
    Time unit_ = 0;             // the greatest common divisor of the gains
    std::size_t backjumps_ = 0; // since the target was set
    DecisionLevel previous_level_ = 0;
    // Ceilings that clingo's bound may imply. The negation of each is decided once, so that the
    // solver learns it as a fact, and does not work out its consequences after each restart.
    std::vector<Literal> untested_;
};

} // namespace qcprop

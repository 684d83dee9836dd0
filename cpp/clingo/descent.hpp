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
// The arcs of a ceiling are asserted by a literal of its own, which says that the digits spell at
// most that value. So what is learnt under one ceiling serves under each lower one.
#pragma once

#include "clingo/difference_logic.hpp"
#include "clingo/soft_arcs.hpp"

#include <deque>
#include <map>
#include <unordered_map>

namespace qcprop {

class Descent {
  public:
    Descent(Clingo const &clingo, Objective const &objective, SoftArcs const &soft);

    // Once the digits spell a ceiling, gives it its literal. False means that the callback must
    // return at once.
    bool define_ceiling(clingo_propagate_control_t *control, DifferenceLogic &logic);
    // The value of a literal that is a ceiling's.
    std::optional<Time> ceiling_of(Literal literal) const {
        auto const found = values_.find(literal);
        return found == values_.end() ? std::nullopt : std::optional(found->second);
    }
    // For a total assignment: true literals by which the digits spell no more than they do.
    std::vector<Literal> reasons_for_ceiling(Assignment const &assignment) const;

    // A free literal to decide before all others, or no_literal. Without `has_target`, the ceiling
    // is as high as it can be.
    Literal decide(Assignment const &assignment, bool has_target);
    // These two take the cost of a better schedule. The second is for when the costs of all higher
    // priorities have stayed the same.
    void start_from(Time cost);
    void go_down_to(Time cost);
    // Sets the target below the best cost, or else at it.
    void aim(bool at_best = false);
    // From now on the highest ceiling, which asserts nothing, comes last. False if it did already.
    bool avoid_highest();

  private:
    Literal add_ceiling(clingo_propagate_control_t *control, DifferenceLogic &logic, Time value);
    bool is_aiming_low() const { return step_ > 1 && target_ < *best_; }
    bool is_target_refuted(Assignment const &assignment) const;
    void relax_target();
    void add_comparison(Literal condition, Time value, bool at_most);

    Clingo const *clingo_;
    Objective const *objective_;
    SoftArcs const *soft_;
    std::map<Time, Literal> ceilings_;
    std::unordered_map<Literal, Time> values_; // the same, the other way round
    std::deque<std::vector<Literal>> clauses_; // that the solver has yet to get
    bool owes_restart_ = false;                // once it has those
    Time target_;               // the ceiling that `decide` spells, if clingo's bound allows it
    Time loosest_;              // the same, where there is no target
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

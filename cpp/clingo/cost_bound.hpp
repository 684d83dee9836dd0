// Holds the sum of an objective under its ceiling, for one solver thread.
//
// It keeps the least cost that the asserted arcs and the assigned literals allow. If that is above
// the ceiling, the most costly cycles of the circulation are the conflict.
#pragma once

#include "clingo/difference_logic.hpp"
#include "clingo/soft_arcs.hpp"
#include "numbers/circulation.hpp"

namespace qcprop {

class CostBound {
  public:
    // The assignment has what holds before the search. The soft arcs must outlive it.
    CostBound(SoftArcs const &soft, DifferenceLogic const &logic, Assignment const &assignment);

    // These two come on the level that has made the literals true.
    void note(DecisionLevel level, std::span<Literal const> changes);
    void note_ceiling(DecisionLevel level, Time value, Literal literal);
    // Comes after the logic's. False means a conflict, whose clause the logic then has.
    bool propagate(DecisionLevel level, DifferenceLogic &logic);
    void undo(DecisionLevel level) noexcept;

    std::vector<Time> const &best_times() const { return circulation_.potentials(); }

  private:
    // A literal of a soft arc that has been assigned.
    struct Event {
        std::uint32_t index;
        Literal literal; // the one that is true
    };
    struct State {
        Time constant;            // the least cost apart from the violations
        std::size_t taken_arcs;   // so many of the logic's are in the circulation
        std::size_t taken_events; // likewise
        Time ceiling;
        Literal ceiling_literal;
    };
    struct Mark {
        State state;
        std::size_t events;
        Circulation::Mark circulation;
    };

    void enter(DecisionLevel level);
    void note_event(std::uint32_t index, Literal literal);
    Time rise(Event const &event) const;
    bool is_above_ceiling() const { return circulation_.value() > allowance(); }
    Time allowance() const { return state_.ceiling - state_.constant; }
    void take_news(DifferenceLogic const &logic);
    void explain(DifferenceLogic &logic) const;

    SoftArcs const *soft_;
    Grouped<std::uint32_t> by_variable_; // the soft arcs whose literals were free at the start
    Circulation circulation_;            // on the logic's contracted graph
    State state_;
    std::vector<Event> events_;
    LevelStack<Mark> levels_;
};

} // namespace qcprop

#include "clingo/dispatching.hpp"

namespace qcprop {
namespace {

constexpr unsigned max_backjumps = 100;

// The earliest time by which both ends of the literal's first arc can have come.
Time time_of(Literal literal, DifferenceLogic const &logic) {
    TimeArc const &arc = logic.arcs_of(literal).front();
    return std::max(logic.early_time(arc.from), logic.early_time(arc.to));
}

bool would_delay(Literal literal, DifferenceLogic const &logic) {
    return std::ranges::any_of(logic.arcs_of(literal), [&](TimeArc const &arc) {
        return logic.early_time(arc.from) + arc.weight > logic.early_time(arc.to);
    });
}

} // namespace

void Dispatching::start_over() {
    queue_ = {};
    is_filled_ = false;
}

void Dispatching::fill_queue(DifferenceLogic const &logic) {
    is_filled_ = true;
    auto const variable_count = static_cast<Literal>(logic.problem().variable_count);
    for (Literal variable = 1; variable <= variable_count; ++variable) {
        Literal const literal = logic.arcs_of(variable).empty() ? -variable : variable;
        if (!logic.arcs_of(literal).empty()) queue_.emplace(time_of(literal, logic), literal);
    }
}

Literal Dispatching::decide(Assignment const &assignment, DifferenceLogic const &logic) {
    if (backjumps_ >= max_backjumps) return no_literal;
    DecisionLevel const level = assignment.decision_level();
    if (is_filled_ && level <= previous_level_) {
        ++backjumps_;
        start_over();
    }
    previous_level_ = level;
    if (!is_filled_) fill_queue(logic);
    while (!queue_.empty()) {
        auto const [noted, literal] = queue_.top();
        queue_.pop();
        if (!assignment.is_free(literal)) continue;
        Time const time = time_of(literal, logic);
        if (time > noted) {
            queue_.emplace(time, literal);
            continue;
        }
        bool const is_optional = logic.arcs_of(-literal).empty();
        if (is_optional && !would_delay(literal, logic)) continue;
        Literal const decision = logic.phase(literal, DifferenceLogic::Estimate::by_windows);
        if (variable_of(decision) != variable_of(literal)) queue_.emplace(time, literal);
        return decision;
    }
    return no_literal;
}

} // namespace qcprop

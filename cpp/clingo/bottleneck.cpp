#include "clingo/bottleneck.hpp"

#include <array>
#include <utility>

namespace qcprop {
namespace {

// The backjumps after which a cap counts as hard.
constexpr std::size_t patience_per_summand = 10;
// Each cap takes a search from scratch. With 2, schedules were no better after seconds.
constexpr Time divisor = 4;

} // namespace

bool Bottleneck::update(clingo_propagate_control_t *control, DifferenceLogic &logic) {
    if (dropped_ != no_literal) {
        std::array const unit{-std::exchange(dropped_, no_literal)};
        if (!clingo_->add_clause(control, unit, clingo_clause_type_volatile_static)) return false;
    }
    Assignment const assignment(*clingo_, clingo_->propagate_control_assignment(control));
    if (!next_ || assignment.is_total()) return true;
    Clingo::must(clingo_->propagate_control_add_literal(control, &cap_));
    Clingo::must(clingo_->propagate_control_add_watch(control, cap_));
    logic.define(cap_, soft_->arcs_under(soft_->least() + *next_));
    next_.reset();
    backjumps_ = 0;
    return true;
}

Literal Bottleneck::decide(Assignment const &assignment) {
    if (!has_cap()) return no_literal;
    DecisionLevel const level = assignment.decision_level();
    if (level <= previous_level_) ++backjumps_;
    previous_level_ = level;
    bool const is_hard = backjumps_ > patience_per_summand * soft_->all().size();
    if (is_hard || assignment.is_false(cap_)) {
        has_given_up_ = true;
        drop_cap();
        return no_literal;
    }
    return assignment.is_free(cap_) ? cap_ : no_literal;
}

void Bottleneck::drop_cap() {
    next_.reset();
    if (has_cap()) dropped_ = std::exchange(cap_, no_literal);
}

void Bottleneck::go_below(std::span<Time const> times) {
    Time const greatest = soft_->greatest_summand(times);
    if (!has_given_up_ && greatest > 0) next_ = greatest / divisor;
}

} // namespace qcprop

#include "clingo/descent.hpp"

#include <numeric>
#include <utility>

namespace qcprop {
namespace {

// The backjumps after which a target is relaxed.
constexpr std::size_t patience = 30;

} // namespace

Descent::Descent(Clingo const &clingo, Objective const &objective, SoftArcs const &soft)
    : clingo_(&clingo), objective_(&objective), soft_(&soft), target_(objective.highest()),
      loosest_(target_) {}

bool Descent::define_ceiling(clingo_propagate_control_t *control, DifferenceLogic &logic) {
    Assignment const assignment(*clingo_, clingo_->propagate_control_assignment(control));
    std::optional<Time> const value = objective_->ceiling(assignment);
    // The highest ceiling asserts nothing, so that a cost which is too large for it is noticed.
    if (value && *value < objective_->highest() && !ceilings_.contains(*value)) {
        Literal const literal = add_ceiling(control, logic, *value);
        if (*value < target_ || (best_ && *value == *best_ - 1)) {
            untested_.push_back(literal);
            owes_restart_ = true;
        }
        // The solver has refuted the target. Without a restart it would go on from there, and try
        // each higher value in turn.
        while (*value > target_ && is_aiming_low()) {
            relax_target();
            owes_restart_ = true;
        }
    }
    while (!clauses_.empty()) {
        std::vector<Literal> const clause = std::move(clauses_.front());
        clauses_.pop_front();
        if (!clingo_->add_clause(control, clause, clingo_clause_type_volatile_static)) return false;
    }
    if (std::exchange(owes_restart_, false)) return clingo_->restart(control);
    return true;
}

Literal Descent::add_ceiling(clingo_propagate_control_t *control, DifferenceLogic &logic,
                             Time value) {
    Literal literal = no_literal;
    Clingo::must(clingo_->propagate_control_add_literal(control, &literal));
    Clingo::must(clingo_->propagate_control_add_watch(control, literal));
    logic.define(literal, soft_->arcs_under(value));
    values_.emplace(literal, value);

    auto const entry = ceilings_.emplace(value, literal).first;
    if (entry != ceilings_.begin()) clauses_.push_back({-std::prev(entry)->second, literal});
    if (std::next(entry) != ceilings_.end())
        clauses_.push_back({-literal, std::next(entry)->second});
    add_comparison(literal, value, true);
    add_comparison(-literal, value + 1, false);
    return literal;
}

// The condition implies that the digits spell at most the value, or at least. A digit may differ
// from the value's in the forbidden direction only if a heavier one differs in the other.
void Descent::add_comparison(Literal condition, Time value, bool at_most) {
    std::vector<Literal> const spelling = objective_->spelling(value);
    std::vector<Literal> clause{-condition};
    for (std::size_t i = 0; i < spelling.size(); ++i) {
        bool const is_one = spelling[i] == objective_->digits[i].literal;
        if (is_one == at_most) {
            clause.push_back(-spelling[i]);
        } else {
            clauses_.push_back(clause);
            clauses_.back().push_back(spelling[i]);
        }
    }
}

std::vector<Literal> Descent::reasons_for_ceiling(Assignment const &assignment) const {
    auto const ceiling = ceilings_.find(objective_->ceiling(assignment).value());
    if (ceiling == ceilings_.end()) return {}; // it is the highest
    return {ceiling->second};
}

Literal Descent::decide(Assignment const &assignment, bool has_target) {
    DecisionLevel const level = assignment.decision_level();
    if (level <= previous_level_) ++backjumps_;
    previous_level_ = level;
    if (level == assignment.root_level()) {
        bool const is_hard = backjumps_ >= patience || is_target_refuted(assignment);
        if (is_hard && is_aiming_low()) relax_target();
        while (!untested_.empty()) {
            Literal const literal = untested_.back();
            untested_.pop_back();
            if (assignment.is_free(literal)) return -literal;
        }
    }
    Time left = (has_target ? target_ : loosest_) - Objective::base;
    for (auto const &[literal, weight] : objective_->digits) {
        if (assignment.is_free(literal)) return weight <= left ? literal : -literal;
        if (assignment.is_true(literal)) left -= weight;
    }
    return no_literal;
}

bool Descent::avoid_highest() {
    if (loosest_ < objective_->highest()) return false;
    --loosest_;
    target_ = std::min(target_, loosest_);
    return true;
}

void Descent::start_from(Time cost) {
    best_ = cost;
    step_ = 1;
}

void Descent::go_down_to(Time cost) {
    Time const gain = *best_ - cost;
    if (gain == 0) return;
    unit_ = std::gcd(unit_, gain);
    step_ = 2 * gain;
    best_ = cost;
}

void Descent::aim(bool at_best) {
    target_ = at_best ? *best_ : std::max(*best_ - step_, Objective::base);
    backjumps_ = 0;
}

bool Descent::is_target_refuted(Assignment const &assignment) const {
    auto const ceiling = ceilings_.find(target_);
    return ceiling != ceilings_.end() && assignment.is_false(ceiling->second);
}

void Descent::relax_target() {
    step_ /= 2;
    if (step_ <= unit_) step_ = 1;
    aim();
}

} // namespace qcprop

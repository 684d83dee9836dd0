// A view of one solver thread's partial assignment. It is valid during one callback.
#pragma once

#include "clingo/api.hpp"

#include <algorithm>

namespace qcprop {

class Assignment {
  public:
    Assignment() = default;
    Assignment(Clingo const &clingo, clingo_assignment_t const *assignment)
        : clingo_(&clingo), assignment_(assignment) {}

    clingo_truth_value_t value(Literal literal) const {
        clingo_truth_value_t value = clingo_truth_value_free;
        Clingo::must(clingo_->assignment_truth_value(assignment_, literal, &value));
        return value;
    }

    // Most guards and presence literals are facts, for which the call into clingo is spared.
    bool is_true(Literal literal) const {
        return literal == true_literal || value(literal) == clingo_truth_value_true;
    }
    bool is_false(Literal literal) const { return is_true(-literal); }
    bool is_free(Literal literal) const { return value(literal) == clingo_truth_value_free; }

    // Whether it is true at level 0. An assumption is not.
    bool is_true_for_good(Literal literal) const {
        bool fixed = false;
        Clingo::must(clingo_->assignment_is_fixed(assignment_, literal, &fixed));
        return fixed && is_true(literal);
    }

    bool violates(std::span<Literal const> clause) const {
        return std::ranges::all_of(clause, [&](Literal literal) { return is_false(literal); });
    }

    // clingo's own test takes the variables that preprocessing has eliminated for free ones.
    bool is_total() const {
        for (auto variable = static_cast<Literal>(variable_count()); variable > 0; --variable)
            if (is_free(variable)) return false;
        return true;
    }

    DecisionLevel decision_level() const { return clingo_->assignment_decision_level(assignment_); }
    // The levels up to this one hold assumptions, which the search does not take back.
    DecisionLevel root_level() const { return clingo_->assignment_root_level(assignment_); }
    Literal decision(DecisionLevel level) const {
        Literal literal = no_literal;
        Clingo::must(clingo_->assignment_decision(assignment_, level, &literal));
        return literal;
    }
    // Variables count from 1, so this is also the highest one.
    std::size_t variable_count() const { return clingo_->assignment_size(assignment_); }

  private:
    Clingo const *clingo_ = nullptr;
    clingo_assignment_t const *assignment_ = nullptr;
};

} // namespace qcprop

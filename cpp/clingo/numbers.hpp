// What the solver's literals say about times.
#pragma once

#include "clingo/assignment.hpp"
#include "numbers/bound.hpp"

#include <algorithm>
#include <string>
#include <vector>

namespace qcprop {

// A `&time` atom. When it is true, its elements are present and the term is in the range.
struct TimeAtom {
    Literal literal;
    Term term;
    Range range;
    bool is_new; // whether it is the program's, and no earlier step has seen it

    template <class Visit> void each_arc(Visit &&visit) const {
        qcprop::each_arc(term, range, visit);
    }
};

// A term to minimise. Free literals spell a ceiling on it in binary, and that ceiling is their cost
// in clingo. So clingo's own optimisation finds the least ceiling that has a schedule.
struct Objective {
    struct Digit {
        Literal literal;
        Time weight; // positive
    };

    Term term;
    std::string name;          // of the term, for errors
    Time base;                 // the ceiling when all digits are false
    std::vector<Digit> digits; // heaviest first

    bool has_digit(Literal literal) const {
        return std::ranges::any_of(digits, [&](Digit const &digit) {
            return variable_of(digit.literal) == variable_of(literal);
        });
    }

    Time highest() const {
        Time sum = base;
        for (Digit const &digit : digits) sum += digit.weight;
        return sum;
    }

    // None unless all digits are assigned.
    std::optional<Time> ceiling(Assignment const &assignment) const {
        Time sum = base;
        for (Digit const &digit : digits) {
            if (assignment.is_free(digit.literal)) return std::nullopt;
            if (assignment.is_true(digit.literal)) sum += digit.weight;
        }
        return sum;
    }

    // A literal for each digit. Of two ceilings, the higher has the first true digit that differs.
    std::vector<Literal> spelling(Time ceiling) const {
        std::vector<Literal> literals;
        Time left = ceiling - base;
        for (auto const &[literal, weight] : digits) {
            literals.push_back(weight <= left ? literal : -literal);
            if (weight <= left) left -= weight;
        }
        return literals;
    }

    // The fewest of the heaviest true digits that put the ceiling above a value, or none.
    std::vector<Literal> digits_above(Time value, Assignment const &assignment) const {
        std::vector<Literal> literals;
        Time sum = base;
        for (Digit const &digit : digits) {
            if (!assignment.is_true(digit.literal)) continue;
            literals.push_back(digit.literal);
            sum += digit.weight;
            if (sum > value) return literals;
        }
        return {};
    }
};

} // namespace qcprop

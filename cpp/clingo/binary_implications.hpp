// What single literals imply by the program's rules, as far as binary clauses show it.
#pragma once

#include "clingo/ground_rules.hpp"
#include "clingo/propagate_init.hpp"
#include "util/grouped.hpp"

#include <unordered_map>

namespace qcprop {

class BinaryImplications {
  public:
    BinaryImplications() = default;

    // Reads the binary clauses of this step's completion (Clark 1978).
    BinaryImplications(PropagateInit const &init, GroundRules const &rules) {
        std::unordered_map<ProgramLiteral, unsigned> supports; // by atom: how many it has
        for (ProgramLiteral const atom : rules.open_atoms()) ++supports[atom];
        rules.each([&](GroundRules::Rule const &rule) {
            for (ProgramLiteral const head : rule.head) ++supports[head];
        });

        std::vector<std::pair<Literal, Literal>> clauses;
        std::vector<Literal> clause;
        rules.each([&](GroundRules::Rule const &rule) {
            clause.clear();
            for (ProgramLiteral const literal : rule.body)
                clause.push_back(-init.solver_literal(literal));
            std::erase(clause, false_literal);
            // A head with no other support implies this body.
            for (ProgramLiteral const head : rule.head)
                if (supports[head] == 1 && rule.head.size() == 1)
                    for (Literal const negated : clause)
                        clauses.emplace_back(-init.solver_literal(head), -negated);
            if (rule.is_choice) return;
            for (ProgramLiteral const head : rule.head) clause.push_back(init.solver_literal(head));
            std::erase(clause, false_literal);
            if (clause.size() == 2) clauses.emplace_back(clause[0], clause[1]);
        });
        for (auto const [head, first, second] : rules.either_or_rules())
            if (supports[head] == 1 && init.assignment().is_true(init.solver_literal(head)))
                clauses.emplace_back(init.solver_literal(first), init.solver_literal(second));
        std::erase_if(clauses, [](auto const &both) {
            return is_constant(both.first) || is_constant(both.second);
        });

        std::size_t const literal_count = 2 * (init.assignment().variable_count() + 1);
        implied_ = Grouped<Literal>(literal_count, [&](auto add) {
            for (auto const &[first, second] : clauses) {
                add(index_of(-first), second);
                add(index_of(-second), first);
            }
        });
    }

    // The literal, and the nearest of those that follow from it.
    std::vector<Literal> consequences(Literal literal) const {
        std::vector<Literal> found{literal};
        for (std::size_t next = 0; next < found.size(); ++next) {
            for (Literal const implied : implied_[index_of(found[next])]) {
                if (found.size() == max_consequences) return found;
                if (std::ranges::find(found, implied) == found.end()) found.push_back(implied);
            }
        }
        return found;
    }

  private:
    // So that asking about each of many literals takes linear time.
    static constexpr std::size_t max_consequences = 64;

    Grouped<Literal> implied_; // by literal
};

} // namespace qcprop

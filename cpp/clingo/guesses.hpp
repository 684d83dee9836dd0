// The program's own guesses: the heads of its choice rules and disjunctions, other than the atoms
// that give a pair its relation. Branching decides them before the pairs.
#pragma once

#include "clingo/atoms.hpp"
#include "clingo/ground_rules.hpp"
#include "clingo/propagate_init.hpp"
#include "clingo/vocabulary.hpp"

namespace qcprop {

class Guesses {
  public:
    template <class L>
    Guesses(PropagateInit const &init, Atoms<L> const &atoms, GroundRules const &rules,
            Vocabulary const &vocabulary) {
        Assignment const assignment = init.assignment();
        std::vector<bool> const is_foreign = variables_of_other_calculi(init, vocabulary);
        is_guess_.resize(is_foreign.size());
        for (ProgramLiteral const atom : rules.guessed_atoms()) {
            Literal const literal = init.solver_literal(atom);
            if (!atoms.atoms_of(literal).empty() || is_foreign[variable_of(literal)]) continue;
            if (contains(literal) || !assignment.is_free(literal)) continue;
            is_guess_[variable_of(literal)] = true;
            literals_.push_back(literal);
        }
    }

    // One for each variable that is not fixed, in the order of the ground program.
    std::span<Literal const> literals() const { return literals_; }

    // Whether the literal or its negation is one of them.
    bool contains(Literal literal) const {
        return variable_of(literal) < is_guess_.size() && is_guess_[variable_of(literal)];
    }

  private:
    // By variable: whether it is a true/3 atom of another calculus, whose propagator decides it.
    // A named calculus finds its own atoms here too.
    static std::vector<bool> variables_of_other_calculi(PropagateInit const &init,
                                                        Vocabulary const &vocabulary) {
        std::vector<bool> found(init.assignment().variable_count() + 1);
        auto const mark = [&](PropagateInit::Arguments, Literal literal) {
            found[variable_of(literal)] = true;
        };
        init.each_atom("true", 4, std::nullopt, mark);
        if (vocabulary.name) init.each_atom("true", 3, std::nullopt, mark);
        return found;
    }

    std::vector<Literal> literals_;
    std::vector<bool> is_guess_; // by variable
};

} // namespace qcprop

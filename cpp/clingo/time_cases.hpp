// Hidden literals for what a comparison says beyond "if this literal, then that range": for the
// two sides of a range, and for a false `&holds` whose elements may be absent.
#pragma once

#include "clingo/atoms.hpp"
#include "clingo/hidden_atoms.hpp"
#include "clingo/propagate_init.hpp"

namespace qcprop {

// Adds a time atom of the propagator's own, for this step and all later ones.
template <class L>
void add_hidden_time(Atoms<L> &atoms, TimeAtom const &atom, unsigned coordinates,
                     HiddenAtoms &hidden) {
    auto const named = [&](Point point) -> ProgramTimes::Point {
        if (point == atoms.element_count() * coordinates) return std::nullopt;
        return std::pair(atoms.symbol(point / coordinates), point % coordinates);
    };
    atoms.add_hidden(atom);
    hidden.on_times.push_back({atom.literal, named(atom.term.plus), named(atom.term.minus),
                               atom.range.low, atom.range.high});
}

// Returns false if the program has no answer.
template <class L>
bool add_time_cases(PropagateInit &init, Atoms<L> &atoms, unsigned coordinates,
                    HiddenAtoms &hidden) {
    std::vector<std::vector<Literal>> clauses;
    for (TimeCase const &one : atoms.time_cases()) {
        Literal condition = one.literal;
        if (!one.presence.empty()) {
            condition = init.add_literal();
            clauses.push_back({-condition, one.literal});
            std::vector<Literal> applies{condition, -one.literal};
            for (Literal const presence : one.presence) {
                clauses.push_back({-condition, presence});
                applies.push_back(-presence);
            }
            clauses.push_back(std::move(applies));
        }

        std::vector<Range> ranges;
        if (!one.is_outside) ranges.push_back(one.range);
        if (one.is_outside && one.range.low) ranges.push_back({{}, *one.range.low - 1});
        if (one.is_outside && one.range.high) ranges.push_back({*one.range.high + 1, {}});
        if (ranges.size() == 1) {
            add_hidden_time(atoms, {condition, one.term, ranges[0], false}, coordinates, hidden);
            continue;
        }
        std::vector<Literal> either{-condition};
        for (Range const &range : ranges) {
            Literal const side = init.add_literal();
            add_hidden_time(atoms, {side, one.term, range, false}, coordinates, hidden);
            hidden.undetermined.push_back(side);
            clauses.push_back({-side, condition});
            either.push_back(side);
        }
        clauses.push_back(std::move(either));
    }
    return std::ranges::all_of(clauses, [&](auto const &one) { return init.add_clause(one); });
}

} // namespace qcprop

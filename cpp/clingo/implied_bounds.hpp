// Bounds that hold whichever of several comparisons does.
//
// A task whose duration depends on its machine has no least duration until the machine is chosen,
// so the time windows would say little. A hidden literal therefore stands for the disjunction of
// the atoms on one term, and asserts the least range that holds all of theirs.
#pragma once

#include "clingo/time_cases.hpp"

#include <map>

namespace qcprop {

// For the new atoms. Returns false if the program has no answer.
template <class L>
bool add_implied_bounds(PropagateInit &init, Atoms<L> &atoms, unsigned coordinates,
                        HiddenAtoms &hidden) {
    // By term, and by which sides of the range are bounded.
    std::map<std::tuple<Point, Point, bool, bool>, std::vector<TimeAtom>> groups;
    for (TimeAtom const &atom : atoms.times()) {
        if (!atom.is_new || !init.assignment().is_free(atom.literal)) continue;
        auto const &[low, high] = atom.range;
        groups[{atom.term.plus, atom.term.minus, low.has_value(), high.has_value()}].push_back(
            atom);
    }
    std::erase_if(groups, [](auto const &group) { return group.second.size() < 2; });

    std::vector<std::vector<Literal>> clauses;
    for (auto const &[key, group] : groups) {
        TimeAtom any{init.add_literal(), group[0].term, group[0].range, false};
        std::vector<Literal> support{-any.literal};
        for (TimeAtom const &atom : group) {
            any.range.low = std::min(any.range.low, atom.range.low);
            any.range.high = std::max(any.range.high, atom.range.high);
            clauses.push_back({any.literal, -atom.literal});
            support.push_back(atom.literal);
        }
        clauses.push_back(std::move(support));
        add_hidden_time(atoms, any, coordinates, hidden);
        hidden.probes.push_back(any.literal);
    }
    return std::ranges::all_of(clauses, [&](auto const &one) { return init.add_clause(one); });
}

} // namespace qcprop

// The interface of one solver thread's view of the network: the theory solver of DPLL(T)
// (Nieuwenhuis, Oliveras and Tinelli 2006). ClosureState and EndpointState implement it.
#pragma once

#include "clingo/atoms.hpp"
#include "clingo/propagate_init.hpp"

#include <concepts>

namespace qcprop {

// A state is started once, and then copied for each thread.
template <class State>
concept ThreadState =
    std::copy_constructible<State> &&
    requires(State state, PropagateInit &init, Assignment assignment,
             std::span<Literal const> changes, DecisionLevel level, Literal choice, PairIndex pair,
             PairIndex next_pair, typename State::Label candidates) {
        // Takes in what is fixed before search, and may add unit clauses that follow from it.
        // False means that the program has no answer.
        { state.start(init) } -> std::same_as<bool>;

        // Right after `start`: a label that holds in every answer in which both elements of the
        // pair are present. The state enforces its hull; see Splitting.
        { state.fixed_label(pair) } -> std::same_as<typename State::Label>;

        // Takes in literals that have become true. It must accept one that it already knows.
        // False means a conflict; the solver then undoes the current level.
        { state.propagate(assignment, changes) } -> std::same_as<bool>;

        // Right after `propagate` has failed: a clause that the assignment violates and that
        // every answer satisfies. It is valid until the next call.
        { state.explain_conflict() } -> std::same_as<std::span<Literal const>>;

        // After `propagate` has succeeded: a clause that implies its first literal,
        // and that every answer satisfies; or an empty span once there are no more. It
        // is valid until the next call.
        { state.next_implication() } -> std::same_as<std::span<Literal const>>;

        // Takes back all that `level` and the levels above it changed.
        { state.undo(level) } noexcept;

        // The sign to give the solver's `choice`, because the state has deduced it or it suits the
        // times so far; or another free literal to that effect; or no_literal.
        { state.phase(assignment, choice) } -> std::same_as<Literal>;

        // Look-ahead: a base relation among the `candidates` that the pair can take without a
        // conflict, and that leaves `next_pair` one too; or the empty label. It changes nothing.
        {
            state.probe(assignment, pair, candidates, next_pair)
        } -> std::same_as<typename State::Label>;

        // See Counters.
        { state.revisions() } -> std::same_as<std::uint64_t>;
    };

} // namespace qcprop

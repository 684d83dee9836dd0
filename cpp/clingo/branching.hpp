// A branching heuristic for large networks, in place of the solver's.
//
// The solver's own heuristic decides pairs all over the network, so each backjump takes back
// thousands of unrelated decisions. This one follows a static order, which meets few conflicts. It
// builds the network up element by element, each with few edges to those before it. If the
// program's rules cause many conflicts all the same, the order is given up.
//
// The plan may put the program's own guesses before the pairs. A conflict among the guesses then
// has no decisions on pairs to take back, and the rules have restricted the pairs by the time that
// they are decided. The plan may also give the solver a turn after each backjump: where conflicts
// are frequent, its heuristic is the better one, and the static order then never resumes.
#pragma once

#include "clingo/guesses.hpp"
#include "clingo/level_stack.hpp"
#include "clingo/thread_state.hpp"
#include "network/chordal.hpp"
#include "strategy/propagation.hpp"

#include <numeric>

namespace qcprop {

// The pairs, sorted by their later element in a reversed degeneracy order (Matula and Beck 1983).
template <class L> std::vector<PairIndex> static_pair_order(Atoms<L> const &atoms) {
    Pairs const &pairs = atoms.pairs();
    std::vector<Element> elements = degeneracy_order(atoms.element_count(), pairs.all());
    std::ranges::reverse(elements);
    std::vector<Element> position(elements.size());
    for (Element i = 0; i < elements.size(); ++i) position[elements[i]] = i;

    std::vector<PairIndex> order(pairs.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](PairIndex pair) {
        return std::max(position[pairs[pair].x], position[pairs[pair].y]);
    });
    return order;
}

// One for each solver thread. It changes the order of the search, and never its answers.
template <ThreadState State> class Branching {
  public:
    using L = typename State::Label;

    Branching(Atoms<L> const &atoms, Guesses const &guesses, std::span<PairIndex const> pair_order,
              BranchingPlan const &plan)
        : atoms_(&atoms), guesses_(&guesses), pair_order_(pair_order), plan_(plan),
          backjumps_left_(plan.backjump_budget) {}

    // A free literal to decide in place of the solver's `choice`, or no_literal. The state must
    // have propagated the assignment without a conflict, and is left as it was.
    Literal decide(State &state, Assignment const &assignment, Literal choice) {
        follow_backjump(assignment.decision_level());
        // Among the guesses, the solver's activities and saved phases know best.
        if (plan_.guesses_first && guesses_->contains(choice)) return no_literal;
        if (turn_left_ > 0) {
            --turn_left_;
        } else if (backjumps_left_ > 0) {
            Literal const decision = decide_in_order(state, assignment);
            if (decision != no_literal) return decision;
        }
        if (!plan_.picks_relations) return no_literal;
        return decide_chosen_pair(state, assignment, choice);
    }

  private:
    // Positions in the static order. All before them had nothing to decide when they were passed.
    struct Cursor {
        std::size_t guess = 0;
        std::size_t pair = 0;
    };

    // clingo calls `undo` only for levels with a watched literal. So a backjump or restart is
    // recognised here, by a level that has not risen since the last decision.
    void follow_backjump(DecisionLevel level) {
        if (level < expected_level_) {
            bool const was_in_order = turn_left_ == 0 && backjumps_left_ > 0;
            if (was_in_order) --backjumps_left_;
            turn_left_ = plan_.solver_turn;
        }
        expected_level_ = level + 1;
        if (std::optional<Cursor> const cursor = levels_.leave(level + 1)) cursor_ = *cursor;
    }

    Literal decide_in_order(State &state, Assignment const &assignment) {
        // The decision opens the next level.
        levels_.enter(assignment.decision_level() + 1, cursor_);
        Literal const guess = plan_.guesses_first ? decide_next_guess(assignment) : no_literal;
        return guess != no_literal ? guess : decide_next_pair(state, assignment);
    }

    // It makes the atom false, as the solver does by default.
    Literal decide_next_guess(Assignment const &assignment) {
        std::span<Literal const> const guesses = guesses_->literals();
        for (; cursor_.guess < guesses.size(); ++cursor_.guess)
            if (assignment.is_free(guesses[cursor_.guess])) return -guesses[cursor_.guess];
        return no_literal;
    }

    Literal decide_next_pair(State &state, Assignment const &assignment) {
        L const any_relation = static_cast<L>(~L{});
        for (; cursor_.pair < pair_order_.size(); ++cursor_.pair) {
            PairIndex const pair = pair_order_[cursor_.pair];
            bool const is_last = cursor_.pair + 1 == pair_order_.size();
            PairIndex const next_pair = is_last ? pair : pair_order_[cursor_.pair + 1];
            Literal const decision = pick_atom(state, assignment, pair, any_relation, next_pair);
            if (decision != no_literal) return decision;
        }
        return no_literal;
    }

    // Decides the pair that the solver's `choice` is about, in a way that agrees with the choice.
    Literal decide_chosen_pair(State &state, Assignment const &assignment, Literal choice) {
        for (AtomIndex const index : atoms_->atoms_of(choice)) {
            Atom const &atom = (*atoms_)[index];
            L const &label = atoms_->label(atom);
            L const agreeing = atom.literal == choice ? label : static_cast<L>(~label);
            Literal const decision = pick_atom(state, assignment, atom.pair, agreeing, atom.pair);
            if (decision != no_literal) return decision;
        }
        return no_literal;
    }

    // A free atom of the pair with one of the `allowed` relations, if possible one that passes the
    // state's look-ahead. No literal if there is none, or if the pair's guard is not true.
    Literal pick_atom(State &state, Assignment const &assignment, PairIndex pair, L const &allowed,
                      PairIndex next_pair) const {
        if (!assignment.is_true(atoms_->guard(pair))) return no_literal;
        L unassigned{};
        for (Atom const &atom : atoms_->on(pair))
            if (assignment.is_free(atom.literal)) unassigned |= atoms_->label(atom);
        L const candidates = meet(unassigned, allowed);
        if (!candidates) return no_literal;

        // If every candidate fails, take any: the sooner the solver sees the conflict the better.
        L const promising = state.probe(assignment, pair, candidates, next_pair);
        assert(subset(promising, candidates));
        L const wanted = promising ? promising : candidates;
        for (Atom const &atom : atoms_->on(pair))
            if (meet(atoms_->label(atom), wanted) && assignment.is_free(atom.literal))
                return atom.literal;
        assert(false && "each candidate comes from a free atom");
        return no_literal;
    }

    Atoms<L> const *atoms_;
    Guesses const *guesses_;
    std::span<PairIndex const> pair_order_;
    BranchingPlan plan_;
    Cursor cursor_;
    LevelStack<Cursor> levels_; // the cursor on entry
    std::size_t backjumps_left_;
    std::size_t turn_left_ = 0;        // the decisions that are still the solver's
    DecisionLevel expected_level_ = 0; // of the next call, unless there is a backjump
};

} // namespace qcprop

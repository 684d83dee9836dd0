// One solver thread's network. It follows the assignment and keeps it closed.
//
// Deductions stay inside: they steer the solver's decisions, and only a conflict becomes a
// nogood. Handing over each deduction with its own nogood was several times slower, since clasp
// has to store and watch about a hundred of them per conflict.
#pragma once

#include "atoms.hpp"
#include "dense.hpp"
#include "reasons.hpp"

namespace qcprop {

struct Counters {
    std::uint64_t calls = 0, nogoods = 0, steered = 0, revisions = 0;
};

// Aligned so that threads share no cache line.
template <class L> class alignas(64) Follower {
  public:
    Follower(Clingo const &clingo, Atoms<L> const &atoms, Algebra<L> const &algebra)
        : clingo_(&clingo), atoms_(&atoms),
          closure_(Dense<L>(algebra, atoms.size(), algebra.universal())) {}

    Counters counters() const {
        auto counters = counters_;
        counters.revisions = closure_.revisions();
        return counters;
    }

    // Takes in what holds before search. Tells add_fact(literal) what follows from it.
    template <class AddFact> bool start(clingo_assignment_t const *assignment, AddFact &&add_fact) {
        assignment_ = assignment;
        Node const size = atoms_->size();
        for (Node x = 0; x < size; ++x) closure_.store().set_present(x, false);
        for (Node y = 0; y < size; ++y)
            for (Node x = 0; x < y; ++x) closure_.narrow(x, y, atoms_->offered(x, y));
        for (std::uint32_t i = 0; i < atoms_->all().size(); ++i) {
            Literal const literal = (*atoms_)[i].literal;
            if (holds(literal)) take_atom(i, literal);
            if (holds(-literal)) take_atom(i, -literal);
        }
        for (Node x = 0; x < size; ++x)
            if (holds(atoms_->presence(x)) && !closure_.admit(x)) return false;
        if (!closure_.close()) return false;
        for (auto const &atom : atoms_->all())
            if (!meet(closure_.get(atom.x, atom.y), atoms_->meaning(atom)) &&
                !holds(-atom.literal) && !add_fact(-atom.literal))
                return false;
        return true;
    }

    void propagate(clingo_propagate_control_t *control, std::span<Literal const> changes) {
        ++counters_.calls;
        assignment_ = clingo_->propagate_control_assignment(control);
        auto const level = clingo_->assignment_decision_level(assignment_);
        if (level > 0 && (levels_.empty() || levels_.back().number < level))
            levels_.push_back({level, closure_.now(), admitted_.size()});
        if (!take(changes) || !closure_.close()) report_conflict(control);
    }

    // A decision in place of the solver's `choice`, if closure has settled that atom; else 0.
    Literal decide(clingo_assignment_t const *assignment, Literal choice) {
        assignment_ = assignment;
        for (auto const number : atoms_->atoms_of(choice)) {
            auto const &atom = (*atoms_)[number];
            if (!closure_.store().present(atom.x) || !closure_.store().present(atom.y)) continue;
            L const label = closure_.get(atom.x, atom.y);
            // With one relation left, its atom decides the whole pair.
            if (is_single(label))
                for (auto const &other : atoms_->on(atom.x, atom.y))
                    if (subset(label, atoms_->meaning(other)) && is_free(other.literal))
                        return ++counters_.steered, other.literal;
            if (!meet(label, atoms_->meaning(atom))) return ++counters_.steered, -atom.literal;
        }
        return 0;
    }

    void undo(clingo_propagate_control_t const *control) noexcept {
        auto const level =
            clingo_->assignment_decision_level(clingo_->propagate_control_assignment(control));
        for (; !levels_.empty() && levels_.back().number >= level; levels_.pop_back()) {
            closure_.undo_to(levels_.back().time);
            for (; admitted_.size() > levels_.back().admitted; admitted_.pop_back())
                closure_.store().set_present(admitted_.back(), false);
        }
    }

  private:
    friend class Reasons<Dense<L>>;

    struct Level {
        std::uint32_t number;
        Time time;
        std::size_t admitted;
    };

    bool holds(Literal literal) const { return clingo_->is_true(assignment_, literal); }

    bool is_free(Literal literal) const { return !holds(literal) && !holds(-literal); }

    bool take_atom(std::uint32_t number, Literal true_literal) {
        auto const &atom = (*atoms_)[number];
        bool const is_true = atom.literal == true_literal;
        L const &meaning = atoms_->meaning(atom);
        L const keep = is_true ? meaning : minus(closure_.algebra().universal(), meaning);
        return closure_.narrow(atom.x, atom.y, keep, Cause::given(2 * number + is_true));
    }

    bool take(std::span<Literal const> changes) {
        for (Literal const literal : changes) {
            for (auto const number : atoms_->atoms_of(literal))
                if (!take_atom(number, literal)) return false;
            for (Node const x : atoms_->elements_of(literal)) {
                if (atoms_->presence(x) != literal || closure_.store().present(x)) continue;
                admitted_.push_back(x);
                if (!closure_.admit(x)) return false;
            }
        }
        return true;
    }

    void report_conflict(clingo_propagate_control_t *control) {
        auto const [x, y] = closure_.conflict();
        L gone = closure_.algebra().universal();
        clause_.clear();
        // If an atom of the edge is true, only its relation needs a reason to be gone.
        for (auto const &atom : atoms_->on(x, y)) {
            if (!holds(atom.literal)) continue;
            clause_.push_back(-atom.literal);
            gone = atoms_->meaning(atom);
            break;
        }
        need_present(x), need_present(y);
        Time const root = levels_.empty() ? closure_.now() : levels_.front().time;
        reasons_.explain(closure_, root, {std::min(x, y), std::max(x, y)}, gone, *this);
        ++counters_.nogoods;
        bool go_on;
        Clingo::must(clingo_->propagate_control_add_clause(control, clause_.data(), clause_.size(),
                                                           clingo_clause_type_learnt, &go_on));
    }

    // A false atom rules out its relation only between present elements.
    void need_present(Node x) {
        if (atoms_->presence(x) != always) clause_.push_back(-atoms_->presence(x));
    }

    // The listener of Reasons.

    bool accounts_for(Change<L> const &change, Time, L const &, Time) {
        if (!change.cause.is_given()) {
            for (Node const x : {change.x, change.y, change.cause.third()}) need_present(x);
            return false;
        }
        Literal const literal = (*atoms_)[change.cause.tag() / 2].literal;
        clause_.push_back(change.cause.tag() % 2 ? -literal : literal);
        return true;
    }

    // Accounts for what it can of `gone` by false atoms. They name just the relations that matter,
    // so the nogood says more than it would with the pair's true atom.
    L settle(Edge edge, L gone) {
        auto const &algebra = closure_.algebra();
        if (edge.x > edge.y)
            return algebra.converse(settle({edge.y, edge.x}, algebra.converse(gone)));
        for (auto const &atom : atoms_->on(edge.x, edge.y)) {
            if (!meet(atoms_->meaning(atom), gone) || !holds(-atom.literal)) continue;
            clause_.push_back(atom.literal);
            gone = minus(gone, atoms_->meaning(atom));
        }
        return gone;
    }

    Clingo const *clingo_;
    Atoms<L> const *atoms_;
    clingo_assignment_t const *assignment_ = nullptr;
    Closure<Dense<L>> closure_;
    Reasons<Dense<L>> reasons_;
    std::vector<Level> levels_;
    std::vector<Node> admitted_;
    std::vector<Literal> clause_;
    Counters counters_;
};

} // namespace qcprop

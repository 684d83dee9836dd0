// One solver thread's network: it follows the assignment, and answers with clauses.
#pragma once

#include "atoms.hpp"
#include "dense.hpp"
#include "reasons.hpp"

namespace qcprop {

struct Counters {
    std::uint64_t calls = 0, nogoods = 0, conflicts = 0, revisions = 0;
};
inline int knob(char const *name, int fallback) { auto *v = std::getenv(name); return v ? std::atoi(v) : fallback; }

// Aligned so that threads share no cache line.
template <class L> class alignas(64) Follower {
  public:
    Follower(Clingo const &clingo, Atoms<L> const &atoms, Algebra<L> const &algebra)
        : clingo_(&clingo), atoms_(&atoms), closure_(Dense<L>(algebra, atoms.size())) {}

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
        bool const taken = take(changes);
        Time const deductions = closure_.now();
        if (taken && closure_.close()) return hand_over(control, deductions);
        report_conflict(control);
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

    // Tells the solver what closure has found since `time`, in the order it was found, so that
    // each reason is in terms of literals that are assigned already.
    void hand_over(clingo_propagate_control_t *control, Time time) {
        auto const &algebra = closure_.algebra();
        static int const mode = knob("K_MODE", 0);
        while (++time <= closure_.now()) {
            auto const &change = closure_.change(time);
            Edge const edge{std::min(change.x, change.y), std::max(change.x, change.y)};
            L gone = minus(change.before, change.after), after = change.after;
            if (change.x > change.y) gone = algebra.converse(gone), after = algebra.converse(after);
            auto const atoms = atoms_->on(edge.x, edge.y);
            if (mode == 1) continue;
            if (mode == 2 && !is_single(after)) continue;
            if (mode == 3 && !is_single(after) && is_single(closure_.get(edge.x, edge.y))) continue;
            // One relation is left: a single clause says so, and the choice rule does the rest.
            auto const sure = std::ranges::find_if(
                atoms, [&](Atom const &atom) { return atoms_->meaning(atom) == after; });
            if (sure != atoms.end()) {
                if (!imply(control, sure->literal, edge, minus(algebra.universal(), after))) return;
                continue;
            }
            for (auto const &atom : atoms) {
                L const &meaning = atoms_->meaning(atom);
                if (meet(meaning, gone) && !meet(meaning, after) &&
                    !imply(control, -atom.literal, edge, meaning))
                    return;
            }
        }
    }

    void report_conflict(clingo_propagate_control_t *control) {
        ++counters_.conflicts;
        auto const [x, y] = closure_.conflict();
        Edge const edge{std::min(x, y), std::max(x, y)};
        // If an atom of the edge is true, only its relation needs a reason to be gone.
        for (auto const &atom : atoms_->on(x, y))
            if (holds(atom.literal))
                return void(imply(control, -atom.literal, edge, atoms_->meaning(atom)));
        imply(control, -always, edge, closure_.algebra().universal());
    }

    // Makes `literal` true because the edge lacks the relations `gone`.
    bool imply(clingo_propagate_control_t *control, Literal literal, Edge edge, L const &gone) {
        if (holds(literal)) return true;
        clause_.assign(1, literal);
        need_present(edge.x), need_present(edge.y);
        add_reasons(edge, gone);
        return add_clause(control);
    }

    void add_reasons(Edge edge, L const &gone) {
        Time const root = levels_.empty() ? closure_.now() : levels_.front().time;
        reasons_.explain(closure_, root, edge, gone, *this);
    }

    bool add_clause(clingo_propagate_control_t *control) {
        ++counters_.nogoods;
        bool go_on;
        Clingo::must(clingo_->propagate_control_add_clause(control, clause_.data(), clause_.size(),
                                                           clingo_clause_type_learnt, &go_on));
        return go_on;
    }

    // A false atom rules out its relation only between present elements.
    void need_present(Node x) {
        if (atoms_->presence(x) != always) clause_.push_back(-atoms_->presence(x));
    }

    // The listener of Reasons.

    void triangle(Node x, Node y, Node z) { need_present(x), need_present(y), need_present(z); }

    void given(Change<L> const &change, L const &) {
        Literal const literal = (*atoms_)[change.cause.tag() / 2].literal;
        clause_.push_back(change.cause.tag() % 2 ? -literal : literal);
    }

    // Accounts for what it can of `gone` by those atoms of the edge that the solver has assigned.
    L settle(Edge edge, L gone) {
        auto const &algebra = closure_.algebra();
        if (edge.x > edge.y)
            return algebra.converse(settle({edge.y, edge.x}, algebra.converse(gone)));
        auto const atoms = atoms_->on(edge.x, edge.y);
        static int const pos = knob("K_POS", 1);
        if (L const label = closure_.get(edge.x, edge.y); pos && is_single(label) && (pos == 2 || !is_single(gone)))
            for (auto const &atom : atoms)
                if (atoms_->meaning(atom) == label && holds(atom.literal))
                    return clause_.push_back(-atom.literal), L{};
        for (auto const &atom : atoms) {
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

// A ThreadState that keeps the network of the assignment algebraically closed.
//
// Deductions about true/3 stay inside: they correct the solver's decisions, and only a conflict
// becomes a clause. A reason clause for each deduction is several times slower, since clasp then
// has to store and watch about a hundred clauses per conflict. Theory atoms are far fewer, and
// rules wait for them, so each that is settled gets its clause.
#pragma once

#include "calculus/calculus.hpp"
#include "clingo/core_boosting.hpp"
#include "clingo/level_stack.hpp"
#include "clingo/thread_state.hpp"
#include "network/reasons.hpp"

namespace qcprop {

// Why the assignment narrowed a label. It is stored on the closure's trail, in the 31 bits that a
// Cause has for a tag.
struct Premise {
    Literal literal;  // it is true
    bool needs_guard; // whether it narrows the label only together with the pair's guard

    static constexpr std::uint32_t max_variable = (1U << 29) - 1;

    Cause to_cause() const {
        assert(variable_of(literal) <= max_variable);
        std::uint32_t tag = variable_of(literal) << flag_bits;
        if (literal < 0) tag |= negative_flag;
        if (needs_guard) tag |= guard_flag;
        return Cause::given(tag);
    }

    static Premise from_cause(Cause cause) {
        assert(cause.is_given());
        auto const variable = static_cast<Literal>(cause.tag() >> flag_bits);
        bool const negative = (cause.tag() & negative_flag) != 0;
        bool const needs_guard = (cause.tag() & guard_flag) != 0;
        return {negative ? -variable : variable, needs_guard};
    }

  private:
    static constexpr unsigned flag_bits = 2;
    static constexpr std::uint32_t guard_flag = 1;
    static constexpr std::uint32_t negative_flag = 2;
};

// Invariant: after `start`, `undo` or a successful `propagate`, the labels between present
// elements are the closure of what the literals taken in so far say. Each change above level 0 is
// on the trail, with a Premise or a triangle as its cause.
template <class Store> class ClosureState {
  public:
    using Label = typename Store::Label;
    using L = Label;

    // The store must be fresh, with `default_label` on every pair.
    ClosureState(Atoms<L> const &atoms, Calculus<L> const &calculus, Store store,
                 L const &default_label)
        : atoms_(&atoms), calculus_(&calculus), default_label_(default_label),
          closure_(std::move(store)) {}

    std::uint64_t revisions() const { return closure_.revisions(); }

    bool start(PropagateInit &init) {
        assignment_ = init.assignment();
        if (assignment_.variable_count() > Premise::max_variable)
            throw std::length_error("the program has too many variables for the propagator");
        // What is fixed is never undone or explained, so it needs no trail.
        closure_.keep_trail(false);
        load_fixed_labels();
        if (!admit_fixed_elements() || !closure_.close()) return false;
        closure_.keep_trail(true);
        return falsify_excluded_atoms(init) && fix_settled_theory_atoms(init);
    }

    L fixed_label(PairIndex pair) const { return label_of(pair); }

    // Right after `start`. See CoreBoosting::rewrite.
    bool boost_cores(PropagateInit &init, std::span<Wish const> wishes,
                     BinaryImplications const &implications, std::uint64_t budget) {
        return CoreBoosting<Store>(closure_, *atoms_).rewrite(init, wishes, implications, budget);
    }

    bool propagate(Assignment const &assignment, std::span<Literal const> changes) {
        assignment_ = assignment;
        levels_.enter(assignment.decision_level(), {closure_.trail_size(), admitted_.size()});
        Mark const before{closure_.trail_size(), admitted_.size()};
        for (Literal const literal : changes)
            if (!apply(literal)) return false;
        if (!closure_.close()) return false;
        collect_settled_since(before);
        return true;
    }

    std::span<Literal const> next_implication() {
        while (!settled_.empty()) {
            TheoryAtom const atom = settled_.back();
            settled_.pop_back();
            if (!assignment_.is_free(atom.literal)) continue;
            Literal const implied = atoms_->implied_by(atom, label_of(atom.pair));
            L const &label = atoms_->label(atom);
            clause_.assign(1, implied);
            Edge const edge = atoms_->pairs()[atom.pair];
            if (implied == atom.literal) {
                explain_removal(edge, minus(closure_.algebra().universal(), label));
            } else {
                explain_removal(edge, label);
            }
            return clause_;
        }
        return {};
    }

    bool settles(PairIndex pair, L const &required) const {
        return calculus_->settled(label_of(pair), required);
    }

    // Walks back along the trail from the empty label to the literals that emptied it.
    //
    // The clause is sound because closure removes no relation that a scenario of those literals
    // could use. A triangle prunes only while its three elements are present, so the clause names
    // their presence literals too. The walk does not look for a UIP: clasp's own conflict analysis
    // goes on from the clause.
    std::span<Literal const> explain_conflict() {
        auto const [x, y] = closure_.conflict();
        assert(!closure_.get(x, y));
        clause_.clear();

        // If an atom on the edge is true, only the loss of its relations needs explaining.
        L removed = closure_.algebra().universal();
        if (Atom const *atom = true_atom_between(x, y)) {
            add_reason(atom->literal);
            removed = atoms_->label(*atom);
        }
        explain_removal({std::min(x, y), std::max(x, y)}, removed);
        return clause_;
    }

    void undo(DecisionLevel level) noexcept {
        std::optional<Mark> const mark = levels_.leave(level);
        if (!mark) return;
        closure_.undo_to(mark->trail_size);
        while (admitted_.size() > mark->admitted_count) {
            closure_.store().set_present(admitted_.back(), false);
            admitted_.pop_back();
        }
    }

    Literal phase(Assignment const &assignment, Literal choice) {
        assignment_ = assignment;
        for (AtomIndex const index : atoms_->atoms_of(choice)) {
            Atom const &atom = (*atoms_)[index];
            auto const [x, y] = atoms_->pairs()[atom.pair];
            if (!closure_.store().present(x) || !closure_.store().present(y)) continue;
            L const label = closure_.get(x, y);
            // With one relation left, its atom assigns all atoms of the pair in one decision.
            if (is_single(label) && assignment_.is_true(atoms_->guard(atom.pair))) {
                Literal const entailed = free_atom_entailed_by(atom.pair, label);
                if (entailed != no_literal) return entailed;
            }
            if (!meet(label, atoms_->label(atom))) return -atom.literal;
        }
        return no_literal;
    }

    // Tries the least restrictive relation first. Closure looks ahead at every pair, so the next
    // one needs no special care.
    L probe(Assignment const &, PairIndex pair, L const &candidates, PairIndex /* next_pair */) {
        auto const [x, y] = atoms_->pairs()[pair];
        L const possible = meet(label_of(pair), candidates);
        for (L const &relation : calculus_->by_weight) {
            if (!meet(relation, possible)) continue;
            TrailIndex const trail_size = closure_.trail_size();
            bool const closed = closure_.narrow(x, y, relation) && closure_.close();
            closure_.undo_to(trail_size);
            if (closed) return relation;
        }
        return L{};
    }

    // The next two are the listener that Reasons calls during `explain_conflict`.

    // The walk ends at a change that the assignment made, and goes on through a triangle.
    bool stop_at(TrailEntry<L> const &change, TrailIndex, L const &, TrailIndex) {
        if (!change.cause.is_given()) {
            add_reason(atoms_->presence(change.x));
            add_reason(atoms_->presence(change.y));
            add_reason(atoms_->presence(change.cause.third()));
            return false;
        }
        Premise const premise = Premise::from_cause(change.cause);
        add_reason(premise.literal);
        if (premise.needs_guard) {
            PairIndex const pair = atoms_->pairs().find(change.x, change.y);
            assert(pair != Pairs::none);
            add_reason(atoms_->guard(pair));
        }
        return true;
    }

    // Explains what it can of `removed` by false atoms, and returns the rest. False atoms name
    // just the relations that matter, so the clause prunes more than with the pair's true atom.
    L explain_directly(Edge edge, L const &removed) {
        PairIndex const pair = atoms_->pairs().find(edge.x, edge.y);
        if (pair == Pairs::none || !assignment_.is_true(atoms_->guard(pair))) return removed;
        Algebra<L> const &algebra = closure_.algebra();
        bool const forward = edge.x < edge.y;
        L const asked = forward ? removed : algebra.converse(removed);
        L const unexplained = atoms_->explain_by_false_atoms(assignment_, pair, asked, clause_);
        if (unexplained != asked) add_reason(atoms_->guard(pair));
        return forward ? unexplained : algebra.converse(unexplained);
    }

  private:
    struct Mark {
        TrailIndex trail_size;
        std::size_t admitted_count;
    };

    L label_of(PairIndex pair) const {
        auto const [x, y] = atoms_->pairs()[pair];
        return closure_.get(x, y);
    }

    bool is_present(PairIndex pair) {
        auto const [x, y] = atoms_->pairs()[pair];
        return closure_.store().present(x) && closure_.store().present(y);
    }

    // Adds to the clause why the edge lacks these relations, and that its elements are present.
    void explain_removal(Edge edge, L const &removed) {
        add_reason(atoms_->presence(edge.x));
        add_reason(atoms_->presence(edge.y));
        std::optional<Mark> const root = levels_.root();
        TrailIndex const fixed_changes = root ? root->trail_size : closure_.trail_size();
        reasons_.explain(closure_, fixed_changes, edge, removed, *this);
    }

    // Finds the theory atoms on the pairs that have shrunk, or have become present.
    void collect_settled_since(Mark const &mark) {
        settled_.clear();
        if (atoms_->theory().empty()) return;
        for (TrailIndex time = closure_.trail_size(); time > mark.trail_size; --time) {
            TrailEntry<L> const &change = closure_.change(time);
            if (change.previous > mark.trail_size) continue; // the edge comes again
            PairIndex const pair = atoms_->pairs().find(change.x, change.y);
            if (pair != Pairs::none) collect_settled_on(pair);
        }
        for (Element const x : std::span(admitted_).subspan(mark.admitted_count))
            for (PairIndex const pair : atoms_->pairs_at(x)) collect_settled_on(pair);
    }

    void collect_settled_on(PairIndex pair) {
        if (!is_present(pair)) return;
        for (TheoryAtom const &atom : atoms_->theory_on(pair))
            if (atoms_->implied_by(atom, label_of(pair)) != no_literal) settled_.push_back(atom);
    }

    bool fix_settled_theory_atoms(PropagateInit &init) {
        for (TheoryAtom const &atom : atoms_->theory()) {
            if (!is_present(atom.pair)) continue;
            Literal const implied = atoms_->implied_by(atom, label_of(atom.pair));
            if (implied == no_literal || assignment_.is_true(implied)) continue;
            if (!init.add_unit(implied)) return false;
        }
        return true;
    }

    // All elements are absent meanwhile, so no narrowing can fail. A label that becomes empty is
    // a conflict only once both of its elements are admitted.
    void load_fixed_labels() {
        for (Element x = 0; x < atoms_->element_count(); ++x)
            closure_.store().set_present(x, false);
        for (PairIndex pair = 0; pair < atoms_->pairs().size(); ++pair) {
            Literal const guard = atoms_->guard(pair);
            if (assignment_.is_false(guard)) continue; // it keeps the default
            auto const [x, y] = atoms_->pairs()[pair];
            closure_.store().set(x, y, closure_.algebra().universal());
            if (assignment_.is_true(guard)) apply_guard(pair, guard);
        }
        for (TheoryAtom const &atom : atoms_->theory()) {
            Literal const literal = atoms_->active_literal(atom, assignment_);
            if (literal != no_literal) apply_theory_atom(atom, literal);
        }
        for (Atom const &atom : atoms_->all())
            if (assignment_.is_true(atom.literal)) apply_atom(atom, atom.literal);
    }

    bool admit_fixed_elements() {
        for (Element x = 0; x < atoms_->element_count(); ++x) {
            if (!assignment_.is_true(atoms_->presence(x))) continue;
            if (!closure_.admit(x)) return false;
        }
        return true;
    }

    // Before search a deduction costs only a unit clause, so these are handed to the solver.
    bool falsify_excluded_atoms(PropagateInit &init) {
        for (Atom const &atom : atoms_->all()) {
            bool const excluded = !meet(label_of(atom.pair), atoms_->label(atom));
            if (!excluded || assignment_.is_false(atom.literal)) continue;
            if (!init.add_unit(-atom.literal)) return false;
        }
        return true;
    }

    // Narrows the labels by all that a true literal says. Like the four functions after it, it
    // returns false if that empties a label between present elements.
    bool apply(Literal literal) {
        for (AtomIndex const index : atoms_->atoms_of(literal))
            if (!apply_atom((*atoms_)[index], literal)) return false;
        for (AtomIndex const index : atoms_->theory_of(literal))
            if (!apply_theory_atom(atoms_->theory()[index], literal)) return false;
        for (PairIndex const pair : atoms_->pairs_of(literal))
            if (!apply_guard(pair, literal)) return false;
        for (Element const x : atoms_->elements_of(literal)) {
            if (atoms_->presence(x) != literal || closure_.store().present(x)) continue;
            admitted_.push_back(x);
            if (!closure_.admit(x)) return false;
        }
        return true;
    }

    // The true `literal` is the atom's or its negation.
    bool apply_atom(Atom const &atom, Literal literal) {
        L const &label = atoms_->label(atom);
        if (literal == atom.literal)
            return narrow(atom.pair, label, {.literal = literal, .needs_guard = false});
        // If the guard becomes true later, `apply_guard` comes back to this atom.
        if (!assignment_.is_true(atoms_->guard(atom.pair))) return true;
        L const others = minus(closure_.algebra().universal(), label);
        return narrow(atom.pair, others, {.literal = literal, .needs_guard = true});
    }

    // Likewise.
    bool apply_theory_atom(TheoryAtom const &atom, Literal literal) {
        if (literal != atom.literal && !atom.is_holds) return true;
        L const allowed = atoms_->allowed_by(atom, literal, closure_.algebra().universal());
        return narrow(atom.pair, allowed, {.literal = literal, .needs_guard = false});
    }

    // The true `literal` is the pair's guard or its negation.
    bool apply_guard(PairIndex pair, Literal literal) {
        Premise const premise{.literal = literal, .needs_guard = false};
        if (literal != atoms_->guard(pair)) return narrow(pair, default_label_, premise);
        if (!narrow(pair, atoms_->domain(pair), premise)) return false;
        for (Atom const &atom : atoms_->on(pair)) {
            if (!assignment_.is_false(atom.literal)) continue;
            if (!apply_atom(atom, -atom.literal)) return false;
        }
        return true;
    }

    bool narrow(PairIndex pair, L const &allowed, Premise premise) {
        assert(assignment_.is_true(premise.literal));
        auto const [x, y] = atoms_->pairs()[pair];
        return closure_.narrow(x, y, allowed, premise.to_cause());
    }

    Literal free_atom_entailed_by(PairIndex pair, L const &label) const {
        for (Atom const &atom : atoms_->on(pair))
            if (subset(label, atoms_->label(atom)) && assignment_.is_free(atom.literal))
                return atom.literal;
        return no_literal;
    }

    Atom const *true_atom_between(Element x, Element y) const {
        PairIndex const pair = atoms_->pairs().find(x, y);
        if (pair == Pairs::none) return nullptr;
        for (Atom const &atom : atoms_->on(pair))
            if (assignment_.is_true(atom.literal)) return &atom;
        return nullptr;
    }

    // Records that the conflict depends on a true literal.
    void add_reason(Literal literal) {
        assert(assignment_.is_true(literal));
        if (literal != true_literal) clause_.push_back(-literal);
    }

    Atoms<L> const *atoms_;
    Calculus<L> const *calculus_;
    L default_label_;
    Assignment assignment_; // of the current callback
    Closure<Store> closure_;
    Reasons<Store> reasons_;
    LevelStack<Mark> levels_;
    std::vector<Element> admitted_;   // the elements that became present during search, in order
    std::vector<TheoryAtom> settled_; // by the latest call of `propagate`
    std::vector<Literal> clause_;
};

} // namespace qcprop

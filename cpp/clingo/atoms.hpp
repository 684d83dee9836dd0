// What the solver's literals say about the network. Built once per solve call, shared by threads.
//
// There are four kinds of literal:
//
//   presence  of an element. Absent elements take part in no triangle.
//   atom      on a pair, with a label. When true, the pair's relation is in the label. When false,
//             it is not, provided that the pair's guard is true.
//   guard     of a pair. While it is true and both elements are present, the program is sure to
//             make an atom of the pair true. While it is false, the pair has the default label.
//   theory    atom on a pair, with a label. When true, both elements are present and the relation
//             is in the label. A false `&holds` says that it is not, if both are present.
//
// Hidden theory atoms are the propagator's own; see splitting.hpp. The literals about times are in
// numbers.hpp.
#pragma once

#include "algebra/label.hpp"
#include "clingo/assignment.hpp"
#include "clingo/numbers.hpp"
#include "clingo/objective.hpp"
#include "util/grouped.hpp"
#include "util/pairs.hpp"

#include <cassert>

namespace qcprop {

using PairIndex = std::uint32_t;
using AtomIndex = std::uint32_t;
using LabelIndex = std::uint32_t;

struct Atom {
    PairIndex pair;
    Literal literal;
    // Read from the pair's lower element to its higher one. Labels can be 128 bytes wide and few
    // are distinct, so atoms share them.
    LabelIndex label;
};

struct TheoryAtom {
    PairIndex pair;
    Literal literal;
    LabelIndex label; // as in Atom
    bool is_holds;    // or else it is a `&require`
    bool is_new;      // whether it comes from the program, and has yet to be split
};

// The literals as they were read from a program, in any order.
template <class L> struct AtomList {
    std::vector<clingo_symbol_t> symbols; // by element
    std::vector<Literal> presence;        // likewise
    std::vector<L> labels;
    std::vector<Atom> atoms;
    std::vector<TheoryAtom> theory_atoms; // the program's come before the hidden ones
    std::size_t visible_theory_atoms = 0;
    Pairs pairs;
    std::vector<Literal> guards; // by pair
    std::vector<L> domains;      // by pair; see Atoms::domain
    std::vector<TimeAtom> time_atoms;
    std::vector<TimeCase> time_cases;  // of the atoms that no earlier step has seen
    std::vector<Objective> objectives; // the highest priority first
};

// An AtomList, indexed by pair and by variable.
template <class L> class Atoms {
  public:
    struct Hidden {
        PairIndex pair;
        Literal literal;
        L label;
    };

    Atoms(AtomList<L> list, std::size_t variable_count)
        : presence_(std::move(list.presence)), labels_(std::move(list.labels)),
          pairs_(std::move(list.pairs)), guards_(std::move(list.guards)),
          domains_(std::move(list.domains)), theory_(std::move(list.theory_atoms)),
          visible_count_(list.visible_theory_atoms), symbols_(std::move(list.symbols)),
          times_(std::move(list.time_atoms)), time_cases_(std::move(list.time_cases)),
          objectives_(std::move(list.objectives)) {
        assert(guards_.size() == pairs_.size());
        assert(domains_.size() == pairs_.size());
        group_by_pair(list.atoms);
        atoms_of_ = group_by_variable(variable_count, atoms_.size(),
                                      [&](AtomIndex index) { return atoms_[index].literal; });
        elements_of_ = group_by_variable(variable_count, presence_.size(),
                                         [&](Element x) { return presence_[x]; });
        pairs_of_ = group_by_variable(variable_count, guards_.size(),
                                      [&](PairIndex pair) { return guards_[pair]; });
        index_theory_atoms(variable_count);
        pairs_at_ = Grouped<PairIndex>(presence_.size(), [&](auto add) {
            for (PairIndex pair = 0; pair < pairs_.size(); ++pair) {
                add(pairs_[pair].x, pair);
                add(pairs_[pair].y, pair);
            }
        });
    }

    // These three come before the search.
    void mark_all_as_new() {
        for (TheoryAtom &atom : std::span(theory_).first(visible_count_)) atom.is_new = true;
        group_theory_by_pair();
    }
    void add_hidden(std::span<Hidden const> atoms, std::size_t variable_count) {
        if (atoms.empty()) return;
        for (auto const &[pair, literal, label] : atoms) {
            auto const index = static_cast<LabelIndex>(labels_.size());
            labels_.push_back(label);
            theory_.push_back({pair, literal, index, false, false});
        }
        index_theory_atoms(variable_count);
    }
    void add_hidden(TimeAtom const &atom) { times_.push_back(atom); }

    Element element_count() const { return static_cast<Element>(presence_.size()); }
    Literal presence(Element x) const { return presence_[x]; }
    clingo_symbol_t symbol(Element x) const { return symbols_[x]; }

    std::span<TimeAtom const> times() const { return times_; }
    std::span<TimeCase const> time_cases() const { return time_cases_; }
    std::span<Objective const> objectives() const { return objectives_; }

    Atom const &operator[](AtomIndex index) const { return atoms_[index]; }
    std::span<Atom const> all() const { return atoms_; }
    L const &label(Atom const &atom) const { return labels_[atom.label]; }

    std::span<TheoryAtom const> theory() const { return theory_; }
    std::span<TheoryAtom const> visible_theory() const { return theory().first(visible_count_); }
    std::span<TheoryAtom const> theory_on(PairIndex pair) const { return theory_on_[pair]; }
    L const &label(TheoryAtom const &atom) const { return labels_[atom.label]; }

    // The true literal by which the assignment makes a theory atom restrict its pair, if it does.
    Literal active_literal(TheoryAtom const &atom, Assignment const &assignment) const {
        clingo_truth_value_t const value = assignment.value(atom.literal);
        if (value == clingo_truth_value_true) return atom.literal;
        if (value == clingo_truth_value_false && atom.is_holds) return -atom.literal;
        return no_literal;
    }
    // What the atom's literal, or the negation of a `&holds`, leaves of the `universal` label.
    L allowed_by(TheoryAtom const &atom, Literal literal, L const &universal) const {
        assert(literal == atom.literal || (literal == -atom.literal && atom.is_holds));
        return literal == atom.literal ? label(atom) : minus(universal, label(atom));
    }
    // The literal of the atom that follows from this label between present elements, if one does.
    Literal implied_by(TheoryAtom const &atom, L const &current) const {
        if (!meet(current, label(atom))) return -atom.literal;
        if (atom.is_holds && subset(current, label(atom))) return atom.literal;
        return no_literal;
    }

    // The pairs that have atoms of either kind, or a guard.
    Pairs const &pairs() const { return pairs_; }
    std::span<PairIndex const> pairs_at(Element x) const { return pairs_at_[x]; }
    std::span<Atom const> on(PairIndex pair) const {
        return {atoms_.data() + first_atom_[pair], atoms_.data() + first_atom_[pair + 1]};
    }
    Literal guard(PairIndex pair) const { return guards_[pair]; }
    // The relations that the pair can take while its guard is true. The others have no atom,
    // because the grounder or an earlier step has ruled them out.
    L domain(PairIndex pair) const { return domains_[pair]; }

    // The atoms of each kind, elements and guarded pairs whose literal is this one or its negation.
    std::span<AtomIndex const> theory_of(Literal literal) const {
        return theory_of_[variable_of(literal)];
    }
    std::span<AtomIndex const> atoms_of(Literal literal) const {
        return atoms_of_[variable_of(literal)];
    }
    std::span<Element const> elements_of(Literal literal) const {
        return elements_of_[variable_of(literal)];
    }
    std::span<PairIndex const> pairs_of(Literal literal) const {
        return pairs_of_[variable_of(literal)];
    }

    // Appends to `clause` false atoms of the pair that exclude some of `relations`, and returns
    // the relations that no false atom excludes. The caller must add the pair's guard.
    L explain_by_false_atoms(Assignment const &assignment, PairIndex pair, L relations,
                             std::vector<Literal> &clause) const {
        assert(assignment.is_true(guard(pair)));
        for (Atom const &atom : on(pair)) {
            if (!meet(label(atom), relations) || !assignment.is_false(atom.literal)) continue;
            clause.push_back(atom.literal);
            relations = minus(relations, label(atom));
        }
        return relations;
    }

  private:
    // An atom and its converse usually share their literal. Only one of the two is kept.
    void group_by_pair(std::vector<Atom> const &atoms) {
        Grouped<Atom> const by_pair(pairs_.size(), [&](auto add) {
            for (Atom const &atom : atoms) add(atom.pair, atom);
        });
        first_atom_.push_back(0);
        for (PairIndex pair = 0; pair < pairs_.size(); ++pair) {
            for (Atom const &atom : by_pair[pair]) {
                auto const is_duplicate = [&](Atom const &kept) {
                    return kept.literal == atom.literal && label(kept) == label(atom);
                };
                if (std::none_of(atoms_.begin() + first_atom_[pair], atoms_.end(), is_duplicate))
                    atoms_.push_back(atom);
            }
            first_atom_.push_back(static_cast<AtomIndex>(atoms_.size()));
        }
    }

    void index_theory_atoms(std::size_t variable_count) {
        theory_of_ = group_by_variable(variable_count, theory_.size(),
                                       [&](AtomIndex index) { return theory_[index].literal; });
        group_theory_by_pair();
    }

    // The groups hold copies, so this must follow each change to the atoms.
    void group_theory_by_pair() {
        theory_on_ = Grouped<TheoryAtom>(pairs_.size(), [&](auto add) {
            for (TheoryAtom const &atom : theory_) add(atom.pair, atom);
        });
    }

    // Groups the numbers below `count` by the variable of literal_of(number).
    template <class LiteralOf>
    static Grouped<std::uint32_t> group_by_variable(std::size_t variable_count, std::size_t count,
                                                    LiteralOf &&literal_of) {
        return Grouped<std::uint32_t>(variable_count + 1, [&](auto add) {
            for (std::uint32_t number = 0; number < count; ++number)
                add(variable_of(literal_of(number)), number);
        });
    }

    std::vector<Literal> presence_;
    std::vector<L> labels_;
    Pairs pairs_;
    std::vector<Literal> guards_;
    std::vector<L> domains_;
    std::vector<Atom> atoms_;           // sorted by pair
    std::vector<AtomIndex> first_atom_; // of each pair, and one past the last atom
    Grouped<AtomIndex> atoms_of_;
    Grouped<Element> elements_of_;
    Grouped<PairIndex> pairs_of_;
    std::vector<TheoryAtom> theory_;
    std::size_t visible_count_;
    Grouped<AtomIndex> theory_of_;
    Grouped<TheoryAtom> theory_on_;
    Grouped<PairIndex> pairs_at_;
    std::vector<clingo_symbol_t> symbols_;
    std::vector<TimeAtom> times_;
    std::vector<TimeCase> time_cases_;
    std::vector<Objective> objectives_;
};

} // namespace qcprop

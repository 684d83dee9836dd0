// Clauses that follow from the program's rules, but that unit propagation would not see.
//
// After `early :- true(1,b,2).` and `early :- true(1,m,2).` the solver knows that `early` needs
// one of two atoms, but not that it rules out the pair's other relations. It would try each, and
// closure would learn nothing until then.
//
// The clauses come from two inferences. Let a1, ..., an and c be atoms of one pair, where the label
// of c is disjoint from all the others. The pair has at most one relation, so c excludes each ai:
//
//     from   rest or a1 or ... or an   infer   rest or not c.
//
// This is applied to two kinds of clause in the program's completion (Clark 1978): a rule read as a
// clause, and the clause that says that a true head needs one of its rules' bodies.
//
// The pair also has at least one relation. So if c1, ..., cm are all its other atoms:
//
//     from   rest or not a1,  ...,  rest or not an   infer   rest or c1 or ... or cm.
//
// This is applied to the rules that differ only in ai. The solver then derives `early` as soon as
// b and m are all that is left, and need not try both.
#pragma once

#include "clingo/atoms.hpp"
#include "clingo/ground_rules.hpp"
#include "clingo/propagate_init.hpp"

#include <map>

namespace qcprop {

template <class L> class ImpliedClauses {
  public:
    // Adds the clauses for the rules of this step. They remove no answer. Returns false if they
    // show that the program has none.
    static bool add(PropagateInit &init, Atoms<L> const &atoms, GroundRules const &rules) {
        ImpliedClauses implied(init, atoms);
        for (ProgramLiteral const atom : rules.open_atoms()) implied.mark_open(atom);
        rules.each([&](GroundRules::Rule const &rule) { implied.read_rule(rule); });
        implied.infer_from_supports();
        implied.resolve_cases();
        return implied.satisfiable_;
    }

  private:
    // The disjunction a1 or ... or an of atoms on one pair.
    struct Disjunction {
        PairIndex pair = Pairs::none;
        L label{}; // the union of the atoms' labels
        unsigned size = 0;
    };

    // A rule, read as the clause `rest or not atom`.
    struct Case {
        Atom const *atom;
        std::size_t rest_begin, rest_end; // in `rests_`
    };

    // For a single atom, the inferences give nothing that the pair's own rules do not propagate.
    static constexpr unsigned min_disjunction_size = 2;

    ImpliedClauses(PropagateInit &init, Atoms<L> const &atoms) : init_(init), atoms_(atoms) {}

    void read_rule(GroundRules::Rule const &rule) {
        body_.clear();
        for (ProgramLiteral const program_literal : rule.body) {
            Literal const literal = init_.solver_literal(program_literal);
            if (literal == false_literal) return; // the rule can never fire
            body_.push_back(literal);
        }
        record_support(rule);
        if (rule.is_choice) return;
        infer_from_rule(rule);
        record_case(rule);
    }

    // As a clause, a rule has its head and its negated body. So `not a` in the body gives an `a`.
    void infer_from_rule(GroundRules::Rule const &rule) {
        Disjunction disjunction;
        clause_.clear();
        for (Literal const literal : body_) {
            Atom const *atom = atom_with(-literal);
            if (can_extend(disjunction, atom)) {
                extend(disjunction, *atom);
            } else {
                clause_.push_back(-literal);
            }
        }
        if (disjunction.size < min_disjunction_size) return;
        for (ProgramLiteral const head : rule.head) clause_.push_back(init_.solver_literal(head));
        exclude_others(disjunction);
    }

    // Invariant: a head that is not open can be derived by the rules read so far only if an atom of
    // supports_[head] is true. A head that is itself an atom of a pair needs no such clause.
    void record_support(GroundRules::Rule const &rule) {
        Atom const *support = first_atom_in_body();
        for (ProgramLiteral const head : rule.head) {
            bool const eligible = support && !atom_with(init_.solver_literal(head));
            if (eligible && can_extend(supports_[head], support)) {
                extend(supports_[head], *support);
            } else {
                mark_open(head);
            }
        }
    }

    // Only after all rules are read is a head's support complete. A later step cannot add to it,
    // since clingo forbids redefining an atom that is not external.
    void infer_from_supports() {
        for (auto const &[head, disjunction] : supports_) {
            if (is_open(head) || disjunction.size < min_disjunction_size) continue;
            clause_.assign(1, -init_.solver_literal(head));
            exclude_others(disjunction);
        }
    }

    // Given that `clause_` or the disjunction holds, adds `clause_` or not c for each atom c that
    // contradicts the disjunction.
    void exclude_others(Disjunction const &disjunction) {
        assert(disjunction.pair != Pairs::none);
        if (contains(clause_, true_literal)) return;
        for (Atom const &atom : atoms_.on(disjunction.pair)) {
            if (!satisfiable_) return;
            if (atom.literal == false_literal) continue;
            if (meet(atoms_.label(atom), disjunction.label)) continue;
            clause_.push_back(-atom.literal);
            satisfiable_ = init_.add_clause(clause_);
            clause_.pop_back();
        }
    }

    // A rule with several atoms of pairs in its body counts for the first.
    void record_case(GroundRules::Rule const &rule) {
        Atom const *atom = first_atom_in_body();
        if (!atom) return;
        clause_.clear();
        for (Literal const literal : body_)
            if (literal != atom->literal) clause_.push_back(-literal);
        for (ProgramLiteral const head : rule.head) clause_.push_back(init_.solver_literal(head));
        std::erase(clause_, false_literal);
        bool const is_tautology =
            contains(clause_, true_literal) || contains(clause_, atom->literal);
        // Without a rest, the atom is simply false.
        if (is_tautology || clause_.empty()) return;
        std::ranges::sort(clause_);
        cases_.push_back({atom, rests_.size(), rests_.size() + clause_.size()});
        rests_.insert(rests_.end(), clause_.begin(), clause_.end());
    }

    // Sorting brings together the cases that have the same pair and the same rest.
    void resolve_cases() {
        auto const precedes = [&](Case const &a, Case const &b) {
            if (a.atom->pair != b.atom->pair) return a.atom->pair < b.atom->pair;
            return std::ranges::lexicographical_compare(rest_of(a), rest_of(b));
        };
        std::ranges::sort(cases_, precedes);
        auto next = cases_.begin();
        while (next != cases_.end() && satisfiable_) {
            Case const &first = *next;
            Disjunction disjunction;
            for (; next != cases_.end() && !precedes(first, *next); ++next)
                extend(disjunction, *next->atom);
            if (disjunction.size >= min_disjunction_size) resolve(rest_of(first), disjunction);
        }
    }

    // Given that each atom of the disjunction implies `rest`, adds `rest` or one of the pair's
    // other atoms. A pair is sure to have a true atom only under its guard and between present
    // elements.
    void resolve(std::span<Literal const> rest, Disjunction const &disjunction) {
        auto const [x, y] = atoms_.pairs()[disjunction.pair];
        clause_.assign(rest.begin(), rest.end());
        clause_.push_back(-atoms_.guard(disjunction.pair));
        clause_.push_back(-atoms_.presence(x));
        clause_.push_back(-atoms_.presence(y));
        for (Atom const &atom : atoms_.on(disjunction.pair))
            if (!subset(atoms_.label(atom), disjunction.label)) clause_.push_back(atom.literal);
        satisfiable_ = init_.add_clause(clause_);
    }

    std::span<Literal const> rest_of(Case const &rule) const {
        return {rests_.data() + rule.rest_begin, rests_.data() + rule.rest_end};
    }

    static bool contains(std::span<Literal const> clause, Literal literal) {
        return std::ranges::find(clause, literal) != clause.end();
    }

    static bool can_extend(Disjunction const &disjunction, Atom const *atom) {
        return atom && (disjunction.size == 0 || disjunction.pair == atom->pair);
    }

    void extend(Disjunction &disjunction, Atom const &atom) const {
        assert(can_extend(disjunction, &atom));
        disjunction.pair = atom.pair;
        disjunction.label |= atoms_.label(atom);
        ++disjunction.size;
    }

    // An atom that is true exactly when the literal is. A constant stands for too many to be of
    // use.
    Atom const *atom_with(Literal literal) const {
        if (is_constant(literal)) return nullptr;
        for (AtomIndex const index : atoms_.atoms_of(literal))
            if (atoms_[index].literal == literal) return &atoms_[index];
        return nullptr;
    }

    Atom const *first_atom_in_body() const {
        for (Literal const literal : body_)
            if (Atom const *atom = atom_with(literal)) return atom;
        return nullptr;
    }

    void mark_open(ProgramLiteral atom) {
        assert(atom >= 0);
        auto const index = static_cast<std::size_t>(atom);
        if (index >= open_.size()) open_.resize(index + 1);
        open_[index] = true;
    }

    bool is_open(ProgramLiteral atom) const {
        auto const index = static_cast<std::size_t>(atom);
        return index < open_.size() && open_[index];
    }

    PropagateInit &init_;
    Atoms<L> const &atoms_;
    std::map<ProgramLiteral, Disjunction> supports_; // by head
    std::vector<Case> cases_;
    std::vector<Literal> rests_; // case after case, each sorted
    std::vector<bool> open_;     // by program atom: whether it can be true without its support
    std::vector<Literal> body_;  // of the rule being read
    std::vector<Literal> clause_;
    bool satisfiable_ = true;
};

} // namespace qcprop

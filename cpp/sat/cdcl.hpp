// An incremental SAT solver by conflict-driven clause learning (CDCL), with an optional theory.
//
// Its design is that of Eén and Sörensson (2003). It is our own because CaDiCaL 2.2.0 is no faster,
// given the same clauses and theory through IPASIR-UP. On 90 hard Allen networks of 100 to 150
// intervals, this solver takes 10 s in stable mode. CaDiCaL takes 36 s with its defaults, and 17 s
// with the best of 15 sets of options. On job shops and on minimal cores the two are level.
#pragma once

#include "sat/clause.hpp"
#include "sat/theory.hpp"
#include "sat/vsids.hpp"
#include "util/limit.hpp"
#include "util/verdict.hpp"

#include <optional>

namespace qcprop::sat {

class Cdcl {
  public:
    // The `theory` may be null. It, the limit and the counters must outlive the solver. With
    // several threads, a call that turns out to be hard goes on as a portfolio.
    Cdcl(Theory *theory, Limit &limit, SearchCounters &counters, unsigned threads = 1);

    // Until the search saves another phase, it decides the variable to be false.
    Variable add_variable();
    std::size_t variables() const { return levels_.size(); }
    // Adds a clause for good. This ends the current model.
    void add_clause(std::span<Literal const> literals);
    void add_clause(std::initializer_list<Literal> literals) { add_clause(std::span(literals)); }
    // The next decision on the literal's variable will make it true.
    void set_phase(Literal literal) { phases_[literal.variable()] = literal; }
    // Stable mode (Biere and Fleury 2020): restarts are rare, and decisions return to the longest
    // assignment without a conflict that the search has had since its last verdict.
    void set_stable() { is_stable_ = true; }
    // A model may leave a variable unassigned that is not decidable. At first each one is.
    void set_decidable(Variable variable, bool decidable);
    // Takes back all decisions and assumptions.
    void reset() { backtrack(0); }

    // Searches for a model in which the assumptions hold, for at most so many conflicts. Learnt
    // clauses follow from the added ones and the theory alone, so they serve all later calls.
    Verdict solve(std::span<Literal const> assumptions, Budget conflicts);
    // Those of all calls so far, on the caller's thread.
    std::uint64_t conflicts() const { return conflicts_; }
    // After `unsatisfiable`: assumptions that cannot hold together. None if no model exists at all.
    std::vector<Literal> const &failed() const { return failed_; }

    // In the current assignment, which after `satisfiable` is a model.
    bool is_true(Literal literal) const { return true_[literal.index()]; }
    bool is_false(Literal literal) const { return is_true(~literal); }
    bool is_assigned(Literal literal) const { return is_true(literal) || is_false(literal); }

    // For the theory: makes an unassigned literal true. The reason is asked for when it is needed.
    void imply(Literal literal) { assign(literal, {Reason::theory, nullptr}); }

  private:
    struct Reason {
        enum Kind : std::uint8_t {
            decision, // or an assumption
            clause,
            theory,
            explained_theory, // its clause is in theory_reasons_
        } kind;
        Clause *source;
    };

    struct Watch {
        Clause *clause;
        Literal blocker; // another literal of the clause; if it is true, no visit is needed
        bool binary;
    };

    struct SharedClause {
        std::vector<Literal> literals;
        std::uint32_t lbd;
    };

    // The state of a variable during conflict analysis.
    enum class Mark : std::uint8_t { none, seen, redundant, needed };

    std::uint32_t level() const { return static_cast<std::uint32_t>(level_starts_.size()); }

    // In cdcl.cpp.
    Clause *insert_clause(std::span<Literal const> literals, std::vector<Clause::Owner> &store);
    Verdict search(std::span<Literal const> assumptions, Budget conflicts);
    void assign(Literal literal, Reason reason);
    void open_level();
    void backtrack(std::uint32_t target);
    void watch(Clause &clause);
    bool propagate();
    bool propagate_clauses(Literal falsified);
    bool assume(Literal assumption);
    void update_targets();
    bool decide();
    bool should_restart() const;
    void delete_clauses();

    // In analysis.cpp.
    std::span<Literal const> reason_of(Literal literal);
    bool resolve_conflict(std::uint32_t assumption_level);
    void analyse();
    void minimise_learnt();
    bool is_redundant(Literal literal, unsigned depth);
    void shrink_learnt();
    std::optional<Literal> block_uip(std::span<Literal const> block);
    std::uint32_t count_levels(std::span<Literal const> literals);
    void collect_failed(std::span<Literal const> conflict);
    void mark(Variable variable, Mark state);
    void clear_marks();

    // In parallel.cpp.
    Cdcl(Cdcl const &original, unsigned seed, Limit &limit, SearchCounters &counters);
    Verdict race(std::span<Literal const> assumptions, Budget conflicts);
    void import_clause(SharedClause const &shared);

    std::unique_ptr<Theory> own_theory_; // of a replica
    Theory *theory_;
    Limit &limit_;
    SearchCounters &counters_;
    unsigned threads_;
    std::optional<std::vector<SharedClause>> outbox_; // during a race: what is yet to be shared
    bool refuted_ = false;

    std::vector<Clause::Owner> clauses_;
    std::vector<Clause::Owner> learnts_;
    std::vector<std::vector<Watch>> watches_; // by literal: visited when it becomes false

    std::vector<char> true_; // by literal
    std::vector<std::uint32_t> levels_;
    std::vector<std::uint32_t> positions_; // on the trail
    std::vector<Reason> reasons_;
    std::vector<std::vector<Literal>> theory_reasons_;
    std::vector<Literal> phases_;
    std::vector<char> decidable_;
    Vsids order_;
    bool is_stable_ = false;
    std::vector<std::optional<Literal>>
        targets_; // by variable; in stable mode they go before phases
    std::size_t target_size_ = 0;

    std::vector<Literal> trail_;
    std::vector<std::size_t> level_starts_;
    std::size_t propagated_ = 0; // so many literals of the trail have been through the clauses
    std::size_t asserted_ = 0;   // and so many through the theory

    std::vector<Literal> conflict_;
    std::vector<Literal> learnt_;
    std::vector<Literal> failed_;
    std::vector<Mark> marks_;
    std::vector<Variable> marked_;
    std::vector<std::uint32_t> open_positions_; // see block_uip
    std::vector<std::uint64_t> level_stamps_;   // see count_levels
    std::uint64_t stamp_ = 0;

    std::uint64_t conflicts_ = 0;
    std::uint64_t last_restart_ = 0;
    std::uint64_t restarts_ = 0;
    std::uint64_t last_deletion_ = 0;
    std::uint64_t deletions_ = 0;
    double recent_lbd_ = 0;
    double overall_lbd_ = 0;
};

} // namespace qcprop::sat

// The search loop: propagation, decisions, restarts and the deletion of learnt clauses.
#include "sat/cdcl.hpp"

#include "strategy/tuning.hpp"

#include <algorithm>
#include <bit>

namespace qcprop::sat {
namespace {

// The sequence 1, 1, 2, 1, 1, 2, 4 and so on (Luby, Sinclair and Zuckerman 1993), from index 1.
std::uint64_t luby(std::uint64_t index) {
    while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
    return (index + 1) / 2;
}

} // namespace

Cdcl::Cdcl(Theory *theory, Limit &limit, SearchCounters &counters, unsigned threads)
    : theory_(theory), limit_(limit), counters_(counters), threads_(threads) {}

Variable Cdcl::add_variable() {
    auto const variable = static_cast<Variable>(variables());
    true_.resize(true_.size() + 2);
    watches_.resize(watches_.size() + 2);
    levels_.push_back(0);
    positions_.push_back(0);
    reasons_.push_back({Reason::decision, nullptr});
    phases_.push_back(Literal::negative(variable));
    marks_.push_back(Mark::none);
    decidable_.push_back(true);
    order_.add_variable();
    return variable;
}

void Cdcl::set_decidable(Variable variable, bool decidable) {
    decidable_[variable] = decidable;
    if (decidable) order_.insert(variable);
}

void Cdcl::add_clause(std::span<Literal const> literals) { insert_clause(literals, clauses_); }

// Null if level 0 satisfies the clause, or leaves fewer than two of its literals.
Clause *Cdcl::insert_clause(std::span<Literal const> literals, std::vector<Clause::Owner> &store) {
    reset();
    learnt_.clear();
    for (Literal const literal : literals) {
        if (is_true(literal)) return nullptr;
        if (!is_false(literal)) learnt_.push_back(literal);
    }
    std::ranges::sort(learnt_);
    learnt_.erase(std::ranges::unique(learnt_).begin(), learnt_.end());
    if (learnt_.empty()) {
        refuted_ = true;
    } else if (learnt_.size() == 1) {
        assign(learnt_[0], {Reason::decision, nullptr});
    } else {
        store.push_back(Clause::make(learnt_));
        watch(*store.back());
        return store.back().get();
    }
    return nullptr;
}

Verdict Cdcl::solve(std::span<Literal const> assumptions, Budget conflicts) {
    Budget const alone = tuning::conflicts_before_portfolio;
    bool const may_race = threads_ > 1 && conflicts > alone;
    Verdict verdict = search(assumptions, may_race ? alone : conflicts);
    if (may_race && verdict == Verdict::unknown) verdict = race(assumptions, conflicts - alone);
    if (verdict != Verdict::unknown) {
        targets_.clear();
        target_size_ = 0;
    }
    return verdict;
}

Verdict Cdcl::search(std::span<Literal const> assumptions, Budget conflicts) {
    reset();
    failed_.clear();
    // All assumptions share level 1. So they count once in an LBD, and restarts keep them.
    std::uint32_t const assumption_level = assumptions.empty() ? 0 : 1;
    std::uint64_t const first_conflict = conflicts_;
    std::size_t assumed = 0;
    while (!refuted_) {
        limit_.tick();
        if (!propagate()) {
            if (is_stable_) update_targets();
            if (!resolve_conflict(assumption_level)) break;
        } else if (theory_ && (level() == 0 || assumed == assumptions.size()) &&
                   theory_->propagate(*this)) {
            continue;
        } else if (level() < assumption_level) {
            open_level();
            assumed = 0;
        } else if (assumed < assumptions.size()) {
            if (!assume(assumptions[assumed])) break;
            ++assumed;
        } else if (conflicts_ - first_conflict >= conflicts) {
            return Verdict::unknown;
        } else if (should_restart()) {
            backtrack(assumption_level);
            last_restart_ = conflicts_;
            ++restarts_;
        } else if (conflicts_ - last_deletion_ >= tuning::deletion_interval(deletions_)) {
            delete_clauses();
        } else if (!decide()) {
            return Verdict::satisfiable;
        }
    }
    return Verdict::unsatisfiable;
}

void Cdcl::assign(Literal literal, Reason reason) {
    assert(!is_assigned(literal));
    true_[literal.index()] = true;
    levels_[literal.variable()] = level();
    positions_[literal.variable()] = static_cast<std::uint32_t>(trail_.size());
    reasons_[literal.variable()] = reason;
    trail_.push_back(literal);
}

void Cdcl::open_level() {
    assert(propagated_ == trail_.size());
    level_starts_.push_back(trail_.size());
    if (theory_) theory_->open_level();
}

void Cdcl::backtrack(std::uint32_t target) {
    if (target >= level()) return;
    std::size_t const kept = level_starts_[target];
    while (trail_.size() > kept) {
        Literal const literal = trail_.back();
        trail_.pop_back();
        true_[literal.index()] = false;
        phases_[literal.variable()] = literal;
        if (decidable_[literal.variable()]) order_.insert(literal.variable());
    }
    level_starts_.resize(target);
    propagated_ = kept;
    asserted_ = kept;
    if (theory_) theory_->backtrack(target);
}

void Cdcl::watch(Clause &clause) {
    auto const literals = clause.literals();
    bool const binary = literals.size() == 2;
    watches_[literals[0].index()].push_back({&clause, literals[1], binary});
    watches_[literals[1].index()].push_back({&clause, literals[0], binary});
}

// Runs the clauses and the theory to a fixpoint; the clauses first, since they are cheaper.
// On a conflict it returns false, with the falsified clause in `conflict_`.
bool Cdcl::propagate() {
    while (true) {
        while (propagated_ < trail_.size()) {
            if (!propagate_clauses(~trail_[propagated_++])) return false;
        }
        if (!theory_ || asserted_ == trail_.size()) return true;
        limit_.tick();
        Literal const literal = trail_[asserted_++];
        if (reasons_[literal.variable()].kind == Reason::theory) continue;
        if (!theory_->assert_literal(literal, *this, conflict_)) return false;
    }
}

// Unit propagation with two watched literals. Invariant: a watched literal is false only if the
// clause is satisfied, or that literal is still waiting on the trail.
bool Cdcl::propagate_clauses(Literal falsified) {
    auto &watches = watches_[falsified.index()];
    auto kept = watches.begin();
    auto next = watches.begin();
    auto const end = watches.end();
    Clause *violated = nullptr;
    while (next != end && !violated) {
        Watch watch = *next++;
        if (is_true(watch.blocker)) {
            *kept++ = watch;
            continue;
        }
        if (!watch.binary) {
            auto const literals = watch.clause->literals();
            if (literals[0] == falsified) std::swap(literals[0], literals[1]);
            watch.blocker = literals[0];
            if (is_true(watch.blocker)) {
                *kept++ = watch;
                continue;
            }
            auto replacement = literals.begin() + 2;
            while (replacement != literals.end() && is_false(*replacement)) ++replacement;
            if (replacement != literals.end() && is_true(*replacement)) {
                watch.blocker = *replacement;
                *kept++ = watch;
                continue;
            }
            if (replacement != literals.end()) {
                std::swap(literals[1], *replacement);
                watches_[literals[1].index()].push_back(watch);
                continue;
            }
        }
        // Every literal but the blocker is false.
        *kept++ = watch;
        if (is_false(watch.blocker)) {
            violated = watch.clause;
        } else {
            assign(watch.blocker, {Reason::clause, watch.clause});
        }
    }
    watches.erase(kept, next);
    if (!violated) return true;
    violated->used = true;
    conflict_.assign(violated->literals().begin(), violated->literals().end());
    return false;
}

// False if the earlier assumptions refute this one.
bool Cdcl::assume(Literal assumption) {
    if (is_false(assumption)) {
        collect_failed({&assumption, 1});
        failed_.push_back(assumption);
        return false;
    }
    if (!is_true(assumption)) assign(assumption, {Reason::decision, nullptr});
    return true;
}

// At a conflict, the levels below the current one have none.
void Cdcl::update_targets() {
    if (level() == 0 || level_starts_.back() <= target_size_) return;
    target_size_ = level_starts_.back();
    targets_.resize(variables());
    for (Literal const literal : std::span(trail_).first(target_size_))
        targets_[literal.variable()] = literal;
}

// False if every decidable variable is assigned.
bool Cdcl::decide() {
    while (!order_.empty()) {
        Literal literal = phases_[order_.pop()];
        if (is_assigned(literal) || !decidable_[literal.variable()]) continue;
        if (literal.variable() < targets_.size())
            literal = targets_[literal.variable()].value_or(literal);
        if (theory_) literal = theory_->choose_phase(literal);
        ++counters_.decisions;
        open_level();
        assign(literal, {Reason::decision, nullptr});
        return true;
    }
    return false;
}

// Restarts when recent clauses are worse than usual (Audemard and Simon 2012), measured by moving
// averages (Biere and Fröhlich 2015).
bool Cdcl::should_restart() const {
    if (is_stable_)
        return conflicts_ - last_restart_ >= tuning::stable_restart_unit * luby(restarts_ + 1);
    if (conflicts_ - last_restart_ < tuning::min_restart_interval) return false;
    return recent_lbd_ > tuning::restart_margin * overall_lbd_;
}

// Deletes the worse half of the learnt clauses that have a high LBD and have not been used lately.
void Cdcl::delete_clauses() {
    last_deletion_ = conflicts_;
    ++deletions_;
    for (Literal const literal : trail_) {
        Reason const &reason = reasons_[literal.variable()];
        if (reason.kind == Reason::clause) reason.source->used = true;
    }
    std::vector<Clause *> candidates;
    for (auto const &clause : learnts_) {
        if (!clause->used && clause->lbd > tuning::max_permanent_lbd)
            candidates.push_back(clause.get());
        clause->used = false;
    }
    std::ranges::stable_sort(candidates, std::greater{}, &Clause::lbd);
    candidates.resize(static_cast<std::size_t>(candidates.size() * tuning::deleted_share));
    for (Clause *clause : candidates) clause->deleted = true;
    for (auto &watches : watches_)
        std::erase_if(watches, [](Watch const &watch) { return watch.clause->deleted; });
    std::erase_if(learnts_, [](auto const &clause) { return clause->deleted; });
}

} // namespace qcprop::sat

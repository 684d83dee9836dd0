// Core boosting (Berg, Demirović and Stuckey 2019): before search, rewrites the objective so that
// the solver starts from a good lower bound.
//
// Some wishes imply theory atoms. If those contradict each other, at least one of the costs
// c1, ..., ck of these wishes is paid. Branch and bound would find that out again in each
// combination with every other such core. So a weight w that all of them have is moved to counting
// literals, as in OLL (Andres et al. 2012):
//
//     w c1 + ... + w ck  =  w [at least 1 is true] + ... + w [at least k are true].
//
// The first of those is always true. Each answer keeps its cost, and the new literals are functions
// of the old, so no answer is lost or repeated.
#pragma once

#include "clingo/atoms.hpp"
#include "clingo/binary_implications.hpp"
#include "clingo/propagate_init.hpp"
#include "clingo/wishes.hpp"
#include "network/network.hpp"
#include "network/reasons.hpp"

namespace qcprop {

template <class Store> class CoreBoosting {
  public:
    using L = typename Store::Label;

    // The closure must hold what is fixed, and have an empty trail. It is left as it was.
    CoreBoosting(Closure<Store> &closure, Atoms<L> const &atoms)
        : closure_(closure), atoms_(atoms) {}

    // Looks for cores until it has made `budget` revisions for each wish. Returns false if the
    // program turns out to have no answer.
    bool rewrite(PropagateInit &init, std::span<Wish const> wishes,
                 BinaryImplications const &implications, std::uint64_t budget) {
        assert(closure_.trail_size() == 0);
        take_wishes(init, wishes, implications);
        last_revision_ = closure_.revisions() + budget * wishes_.size();
        // Cores must not mix priorities, so each is searched on its own.
        std::size_t first = 0;
        while (first < wishes_.size()) {
            std::size_t last = first;
            while (last < wishes_.size() && wishes_[last].priority == wishes_[first].priority)
                ++last;
            // Small cores come first, since more of them are disjoint.
            for (std::size_t const max_size : {std::size_t{2}, std::size_t{3}, wishes_.size()})
                find_cores(first, last, max_size);
            first = last;
        }
        return add_cores(init);
    }

    // The next two are the listener that Reasons calls. A given cause is the number of a wish.

    bool stop_at(TrailEntry<L> const &change, TrailIndex, L const &, TrailIndex) {
        if (!change.cause.is_given()) return false;
        members_.push_back(change.cause.tag());
        return true;
    }

    L explain_directly(Edge, L const &removed) const { return removed; }

  private:
    // Its weight is what the cores have left of it.
    struct SoftConstraint : Wish {
        std::vector<Constraint<L>> constraints; // what the literal implies
    };

    struct Core {
        std::vector<Literal> costs;
        clingo_weight_t priority;
        clingo_weight_t weight;
    };

    void take_wishes(PropagateInit const &init, std::span<Wish const> wishes,
                     BinaryImplications const &implications) {
        for (Wish const &wish : wishes) {
            if (!init.assignment().is_free(wish.literal)) continue;
            SoftConstraint soft{wish, {}};
            for (Literal const implied : implications.consequences(wish.literal))
                add_constraints(implied, soft.constraints);
            if (!soft.constraints.empty()) wishes_.push_back(std::move(soft));
        }
    }

    // Elements that may be absent are left out, or cores would depend on their presence.
    void add_constraints(Literal literal, std::vector<Constraint<L>> &constraints) const {
        for (AtomIndex const index : atoms_.theory_of(literal)) {
            TheoryAtom const &atom = atoms_.theory()[index];
            if (literal != atom.literal && !atom.is_holds) continue;
            auto const [x, y] = atoms_.pairs()[atom.pair];
            if (!closure_.store().present(x) || !closure_.store().present(y)) continue;
            L const universal = closure_.algebra().universal();
            constraints.push_back({x, y, atoms_.allowed_by(atom, literal, universal)});
        }
    }

    // Grants the wishes one after another. After a conflict, it goes back to the first wish whose
    // weight that core has used up; or it passes over the last wish, if the core is too large.
    void find_cores(std::size_t first, std::size_t last, std::size_t max_size) {
        std::vector<TrailIndex> trail_before(last - first);
        std::size_t next = first;
        while (next < last && closure_.revisions() < last_revision_) {
            trail_before[next - first] = closure_.trail_size();
            if (wishes_[next].weight == 0 || grant(next)) {
                ++next;
                continue;
            }
            explain_conflict();
            if (members_.size() > max_size) {
                closure_.undo_to(trail_before[next - first]);
                ++next;
            } else {
                next = take_core();
                closure_.undo_to(trail_before[next - first]);
            }
        }
        closure_.undo_to(0);
    }

    bool grant(std::size_t wish) {
        Cause const cause = Cause::given(static_cast<std::uint32_t>(wish));
        for (auto const &[x, y, label] : wishes_[wish].constraints)
            if (!closure_.narrow(x, y, label, cause)) return false;
        return closure_.close();
    }

    void explain_conflict() {
        members_.clear();
        reasons_.explain(closure_, 0, closure_.conflict(), closure_.algebra().universal(), *this);
        assert(!members_.empty());
        std::ranges::sort(members_);
        members_.erase(std::ranges::unique(members_).begin(), members_.end());
    }

    // Records the members as a core. Returns the first of them that has no weight left.
    std::size_t take_core() {
        std::int64_t weight = std::numeric_limits<clingo_weight_t>::max();
        for (std::size_t const member : members_) weight = std::min(weight, wishes_[member].weight);

        Core core{{}, wishes_[members_.front()].priority, static_cast<clingo_weight_t>(weight)};
        for (std::size_t const member : members_) {
            core.costs.push_back(-wishes_[member].literal);
            wishes_[member].weight -= weight;
        }
        cores_.push_back(std::move(core));
        auto const is_used_up = [&](std::size_t member) { return wishes_[member].weight == 0; };
        auto const used_up = std::ranges::find_if(members_, is_used_up);
        return used_up == members_.end() ? members_.back() : *used_up;
    }

    // The literals come first, since clingo is slow at taking them in turn with constraints.
    bool add_cores(PropagateInit &init) const {
        std::vector<Literal> counters;
        for (Core const &core : cores_)
            for (std::size_t i = 0; i < core.costs.size(); ++i)
                counters.push_back(init.add_literal());
        auto counter = counters.begin();
        for (auto const &[costs, priority, weight] : cores_) {
            if (!init.add_clause(costs)) return false;
            for (std::size_t i = 0; i < costs.size(); ++i) {
                if (!init.define_at_least(*counter, i + 1, costs)) return false;
                init.add_cost(*counter, weight, priority);
                init.add_cost(costs[i], -weight, priority);
                ++counter;
            }
        }
        return true;
    }

    Closure<Store> &closure_;
    Atoms<L> const &atoms_;
    Reasons<Store> reasons_;
    std::vector<SoftConstraint> wishes_;
    std::vector<std::size_t> members_; // of the core that is being explained
    std::vector<Core> cores_;
    std::uint64_t last_revision_ = 0;
};

} // namespace qcprop

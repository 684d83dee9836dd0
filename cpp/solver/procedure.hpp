// What each decision procedure offers to the incremental solver.
#pragma once

#include "network/network.hpp"
#include "numbers/bound.hpp"
#include "solver/context.hpp"

namespace qcprop {

template <class L> struct Query {
    // Constraints that hold in this query and in every later one. Under a default, each query
    // constrains the same pairs here.
    Network<L> facts;
    // These hold in this query alone, and on top of what their pairs have, be that the default.
    std::vector<Constraint<L>> assumptions;
    // Likewise for bounds. Among the assumptions, they count after the constraints.
    std::vector<Bound> bounds;
    std::vector<Bound> assumed_bounds;

    bool has_bounds() const { return !bounds.empty() || !assumed_bounds.empty(); }
    std::vector<Bound> all_bounds() const {
        std::vector<Bound> all = bounds;
        all.insert(all.end(), assumed_bounds.begin(), assumed_bounds.end());
        return all;
    }
};

// A procedure serves a fixed set of elements, and keeps what it has learnt from query to query.
// Unless its strategy takes numbers, it leaves out the bounds, and so solves a relaxation.
template <class L> class Procedure {
  public:
    virtual ~Procedure() = default;

    // False if it cannot take the query, and a new procedure must. The `hint` is empty, or holds
    // coordinates for each element that probably satisfy most constraints.
    virtual bool pose(Query<L> const &query, std::span<std::int64_t const> hint) = 0;
    // Works on the query for a while. After `unknown`, another call goes on from there.
    virtual Verdict run(Budget budget) = 0;

    // After `unsatisfiable`: the positions of assumptions that cannot hold with the facts.
    virtual std::vector<std::uint32_t> failed() const = 0;
    // After `satisfiable`: those of one element after another; none if it works on labels.
    virtual std::vector<std::int64_t> coordinates() const { return {}; }
    // After `satisfiable`, if it works on a matrix of labels: a scenario.
    virtual std::optional<Dense<L>> scenario() { return {}; }
};

} // namespace qcprop

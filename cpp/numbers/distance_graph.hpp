// The distance graph of a simple temporal network (Dechter, Meiri and Pearl 1991). The least value
// of time[to] - time[from] over all solutions is the length of a longest path between the two.
#pragma once

#include "numbers/time_arc.hpp"
#include "util/grouped.hpp"
#include "util/limit.hpp"

#include <span>
#include <vector>

namespace qcprop {

class DistanceGraph {
  public:
    // The `solution` has a time for each point, and satisfies all arcs. The last is the origin.
    DistanceGraph(std::span<TimeArc const> arcs, std::vector<Time> solution, Limit &limit);

    // Or `no_path`. It takes constant time if one of the two is the origin.
    Time longest_path(Point from, Point to);
    // A lower bound on that, if a few more arcs hold as well. If they cannot, it is arbitrary.
    Time longest_path_with(Point from, Point to, std::vector<TimeArc> more);
    // The least solution, with the origin at 0. A point that has no lower bound gets `floor` as
    // one, or its upper bound if that is less.
    std::vector<Time> earliest_solution(Time floor) const;
    // A solution with slack on as many arcs as it easily can, with the origin at 0.
    std::vector<Time> spread_solution();

  private:
    struct Step {
        Point to;
        Time weight;
    };

    std::vector<Time> extend(std::vector<Time> distances, bool backward) const;
    void find_depths();
    bool may_lead(Point point, Point to, Time needed) const;

    Limit &limit_;
    std::vector<Time> solution_;
    Point origin_;
    Grouped<Step> outgoing_, incoming_;
    std::vector<Time> from_origin_, to_origin_;

    // For the paths between other points; empty until one is asked for.
    std::vector<std::uint32_t> depths_; // see component_depths; without the origin
    std::vector<Time> distances_;       // all `no_path` between calls
};

// Times that satisfy most of the arcs, and usually all if that is possible. From such a start the
// arcs can be added one by one in about linear time, whatever their order.
std::vector<Time> approximate_solution(std::size_t points, std::span<TimeArc const> arcs);

} // namespace qcprop

#include "numbers/distance_graph.hpp"

#include "util/postorder.hpp"

#include <map>
#include <queue>

namespace qcprop {
namespace {

// For Dijkstra's algorithm: a point's distance relative to a solution, which can only fall along an
// arc. The greatest comes first.
using Heap = std::priority_queue<std::pair<Time, Point>>;

// A pass that changes something is followed by another, since a path may go against the order. With
// a cycle of positive weight they would never end.
constexpr unsigned max_passes = 20;
constexpr Time max_approximate_time = Time{1} << 60;
// How far a point without an upper bound may be put after its earliest time.
constexpr Time max_spread = Time{1} << 56;

} // namespace

DistanceGraph::DistanceGraph(std::span<TimeArc const> arcs, std::vector<Time> solution,
                             Limit &limit)
    : limit_(limit), solution_(std::move(solution)),
      origin_(static_cast<Point>(solution_.size() - 1)) {
    outgoing_ = Grouped<Step>(solution_.size(), [&](auto add) {
        for (TimeArc const &arc : arcs) add(arc.from, Step{arc.to, arc.weight});
    });
    incoming_ = Grouped<Step>(solution_.size(), [&](auto add) {
        for (TimeArc const &arc : arcs) add(arc.to, Step{arc.from, arc.weight});
    });
    std::vector<Time> only_origin(solution_.size(), no_path);
    only_origin[origin_] = 0;
    from_origin_ = extend(only_origin, false);
    to_origin_ = extend(only_origin, true);
}

// Raises the distances until they satisfy every arc whose tail has one.
std::vector<Time> DistanceGraph::extend(std::vector<Time> distances, bool backward) const {
    auto const key = [&](Point point) {
        return distances[point] + (backward ? solution_[point] : -solution_[point]);
    };
    Heap heap;
    for (Point point = 0; point < distances.size(); ++point) {
        if (distances[point] != no_path) heap.emplace(key(point), point);
    }
    while (!heap.empty()) {
        limit_.tick();
        auto const [queued, point] = heap.top();
        heap.pop();
        if (queued != key(point)) continue;
        for (auto const &[to, weight] : (backward ? incoming_ : outgoing_)[point]) {
            if (distances[point] + weight <= distances[to]) continue;
            distances[to] = distances[point] + weight;
            heap.emplace(key(to), to);
        }
    }
    return distances;
}

// The algorithm of Bellman and Ford, on just the points that the further arcs touch.
Time DistanceGraph::longest_path_with(Point from, Point to, std::vector<TimeArc> more) {
    Time const without = longest_path(from, to);
    if (more.empty()) return without;
    std::map<Point, Time> distances{{origin_, no_path}, {to, no_path}};
    for (TimeArc const &arc : more) distances.insert({{arc.from, no_path}, {arc.to, no_path}});
    distances[from] = 0;
    for (auto const &[point, _] : distances) {
        if (point == origin_) continue;
        if (from_origin_[point] != no_path) more.push_back({origin_, point, from_origin_[point]});
        if (to_origin_[point] != no_path) more.push_back({point, origin_, to_origin_[point]});
        for (auto const &[head, weight] : outgoing_[point])
            if (distances.contains(head)) more.push_back({point, head, weight});
    }
    bool has_changed = true;
    for (std::size_t pass = 0; has_changed && pass < max_passes; ++pass) {
        has_changed = false;
        for (auto const &[tail, head, weight] : more) {
            if (distances[tail] == no_path || distances[tail] + weight <= distances[head]) continue;
            distances[head] = distances[tail] + weight;
            has_changed = true;
        }
    }
    return std::max(without, distances[to]);
}

std::vector<Time> DistanceGraph::earliest_solution(Time floor) const {
    std::vector<Time> times = from_origin_;
    for (Point point = 0; point < times.size(); ++point) {
        if (times[point] != no_path) continue;
        times[point] = to_origin_[point] == no_path ? floor : std::min(floor, -to_origin_[point]);
    }
    return extend(std::move(times), false);
}

// Each time lies between the earliest and the latest one, at a share that grows with its depth. An
// arc holds for both of those solutions, and so for any mixture; the share only adds to its slack.
std::vector<Time> DistanceGraph::spread_solution() {
    std::vector<Time> times = earliest_solution(0);
    std::vector<Time> negated_latest = to_origin_;
    for (Point point = 0; point < origin_; ++point)
        negated_latest[point] = std::max(negated_latest[point], -(times[point] + max_spread));
    negated_latest = extend(std::move(negated_latest), true);
    find_depths();
    std::uint64_t const shares = std::ranges::max(depths_) + std::uint64_t{2};
    for (Point point = 0; point < origin_; ++point) {
        auto const room = static_cast<std::uint64_t>(-negated_latest[point] - times[point]);
        std::uint64_t const share = depths_[point] + 1;
        times[point] += static_cast<Time>(room / shares * share + room % shares * share / shares);
    }
    return times;
}

// The path through the origin is known, so the search is for a longer one that avoids it.
Time DistanceGraph::longest_path(Point from, Point to) {
    if (from == origin_) return from_origin_[to];
    if (to == origin_) return to_origin_[from];
    if (from == to) return 0;
    find_depths();
    Time best = no_path;
    if (to_origin_[from] != no_path && from_origin_[to] != no_path)
        best = to_origin_[from] + from_origin_[to];
    auto const is_promising = [&](Point point, Time distance) {
        return may_lead(point, to, best == no_path ? no_path : best + 1 - distance);
    };

    std::vector<Point> reached{from};
    distances_[from] = 0;
    Heap heap;
    heap.emplace(-solution_[from], from);
    while (!heap.empty()) {
        limit_.tick();
        auto const [queued, point] = heap.top();
        heap.pop();
        if (queued != distances_[point] - solution_[point]) continue;
        if (!is_promising(point, distances_[point])) continue;
        for (auto const &[next, weight] : outgoing_[point]) {
            Time const distance = distances_[point] + weight;
            if (next == to) best = std::max(best, distance);
            if (next == to || next == origin_ || distance <= distances_[next]) continue;
            if (!is_promising(next, distance)) continue;
            distances_[next] = distance;
            reached.push_back(next);
            heap.emplace(distance - solution_[next], next);
        }
    }
    for (Point const point : reached) distances_[point] = no_path;
    return best;
}

// False if no path of the needed length leads from one point to the other: none can be longer than
// their difference in a solution, and the earliest and the latest times are solutions too.
bool DistanceGraph::may_lead(Point point, Point to, Time needed) const {
    if (depths_[point] > depths_[to]) return false;
    if (from_origin_[point] != no_path) {
        if (from_origin_[to] == no_path || from_origin_[to] - from_origin_[point] < needed)
            return false;
    }
    if (to_origin_[to] != no_path) {
        if (to_origin_[point] == no_path || to_origin_[point] - to_origin_[to] < needed)
            return false;
    }
    return solution_[to] - solution_[point] >= needed;
}

void DistanceGraph::find_depths() {
    if (!depths_.empty()) return;
    auto const without_origin = [&](Grouped<Step> const &steps) {
        return Grouped<Point>(solution_.size(), [&](auto add) {
            for (Point point = 0; point < origin_; ++point) {
                for (Step const &step : steps[point]) {
                    if (step.to != origin_) add(point, step.to);
                }
            }
        });
    };
    depths_ =
        component_depths(solution_.size(), without_origin(outgoing_), without_origin(incoming_));
    distances_.assign(solution_.size(), no_path);
}

// Bellman-Ford, with passes along a topological order and back by turns (Yen 1970).
std::vector<Time> approximate_solution(std::size_t points, std::span<TimeArc const> arcs) {
    Grouped<TimeArc> const outgoing(points, [&](auto add) {
        for (TimeArc const &arc : arcs) add(arc.from, arc);
    });
    auto const origin = static_cast<Point>(points - 1);
    Grouped<Point> const later(points, [&](auto add) {
        for (TimeArc const &arc : arcs) {
            if (arc.weight >= 0 && arc.to != origin) add(arc.from, arc.to);
        }
    });
    std::vector<Point> order = reverse_postorder(points, later);
    std::vector<Time> times(points);
    for (unsigned pass = 0; pass < max_passes; ++pass) {
        bool changed = false;
        for (Point const point : order) {
            for (TimeArc const &arc : outgoing[point]) {
                Time const time = times[point] + arc.weight;
                if (time <= times[arc.to] || time > max_approximate_time) continue;
                times[arc.to] = time;
                changed = true;
            }
        }
        if (!changed) break;
        std::ranges::reverse(order);
    }
    return times;
}

} // namespace qcprop

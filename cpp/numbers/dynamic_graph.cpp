#include "numbers/dynamic_graph.hpp"

#include <algorithm>
#include <cassert>
#include <functional>

namespace qcprop {
namespace {

// One move goes at most a path's weight beyond the other potentials, so a slack still fits.
constexpr Time max_potential = Time{1} << 61;

} // namespace

DynamicGraph::DynamicGraph(std::size_t points, Limit &limit) : limit_(limit), potentials_(points) {
    for (Search &search : searches_) {
        search.steps.resize(points);
        search.distances.assign(points, unreached);
        search.parents.resize(points);
    }
}

void DynamicGraph::set_potentials(std::vector<Time> potentials) {
    assert(potentials.size() == potentials_.size());
    potentials_ = std::move(potentials);
    assert(std::ranges::all_of(arcs(), [&](TimeArc const &arc) { return slack(arc) >= 0; }));
    moves_.clear();
    has_drifted_ = false;
}

DynamicGraph::ArcId DynamicGraph::add(TimeArc const &arc) {
    assert(slack(arc) >= 0);
    if (free_slots_.empty()) {
        free_slots_.push_back(static_cast<ArcId>(slots_.size()));
        slots_.emplace_back();
    }
    ArcId const id = free_slots_.back();
    free_slots_.pop_back();
    auto &outgoing = searches_[forward].steps[arc.from];
    auto &incoming = searches_[backward].steps[arc.to];
    slots_[id].arc = arc;
    slots_[id].positions[forward] = static_cast<std::uint32_t>(outgoing.size());
    slots_[id].positions[backward] = static_cast<std::uint32_t>(incoming.size());
    outgoing.push_back({arc.to, id, arc.weight});
    incoming.push_back({arc.from, id, arc.weight});
    return id;
}

void DynamicGraph::remove(ArcId id) {
    Slot const slot = slots_[id];
    for (Direction const direction : {forward, backward}) {
        auto &steps =
            searches_[direction].steps[direction == forward ? slot.arc.from : slot.arc.to];
        std::uint32_t const position = slot.positions[direction];
        steps[position] = steps.back();
        slots_[steps[position].id].positions[direction] = position;
        steps.pop_back();
    }
    free_slots_.push_back(id);
}

std::vector<TimeArc> DynamicGraph::arcs() const {
    std::vector<TimeArc> all;
    for (Point point = 0; point < potentials_.size(); ++point) {
        for (Step const &step : searches_[forward].steps[point])
            all.push_back({point, step.to, step.weight});
    }
    return all;
}

// The arc closes a cycle of positive weight exactly if some path from its head to its tail has less
// slack than is needed. Once the radii of the two searches add up to that, there is no such path,
// and each side can move by its radius without disturbing a point that it has not scanned.
bool DynamicGraph::satisfy(TimeArc const &arc) {
    assert(arc.from != arc.to && !has_drifted_);
    Time const needed = -slack(arc);
    if (needed <= 0) return true;
    reach(forward, arc.to, 0, 0);
    reach(backward, arc.from, 0, 0);
    bool is_consistent = true;
    while (is_consistent) {
        Time const fall = radius(backward, needed);
        Time const rise = needed - fall;
        if (radius(forward, needed) >= rise) {
            move(forward, rise);
            move(backward, fall);
            break;
        }
        is_consistent = scan_nearest(cheaper_direction(), arc, needed);
    }
    clear_searches();
    return is_consistent;
}

void DynamicGraph::reach(Direction direction, Point point, Time distance, ArcId parent) {
    Search &search = searches_[direction];
    if (search.distances[point] == unreached) search.reached.push_back(point);
    search.distances[point] = distance;
    search.parents[point] = parent;
    search.heap.emplace_back(distance, point);
    std::ranges::push_heap(search.heap, std::greater{});
}

// The distance of the nearest point that is not scanned yet, which is then on top of the heap.
Time DynamicGraph::radius(Direction direction, Time needed) {
    Search &search = searches_[direction];
    while (!search.heap.empty()) {
        auto const [distance, point] = search.heap.front();
        if (distance == search.distances[point]) return distance;
        std::ranges::pop_heap(search.heap, std::greater{});
        search.heap.pop_back();
    }
    return needed;
}

// The next scan counts too, so a point with many arcs, such as the origin, waits for the other
// side.
DynamicGraph::Direction DynamicGraph::cheaper_direction() const {
    auto const work_after_scan = [&](Search const &search) {
        return search.work + search.steps[search.heap.front().second].size();
    };
    bool const is_forward =
        work_after_scan(searches_[forward]) <= work_after_scan(searches_[backward]);
    return is_forward ? forward : backward;
}

// False if the two searches have met on a path with too little slack.
bool DynamicGraph::scan_nearest(Direction direction, TimeArc const &added, Time needed) {
    limit_.tick();
    Search &search = searches_[direction];
    Search const &opposite = searches_[direction == forward ? backward : forward];
    auto const [distance, point] = search.heap.front();
    std::ranges::pop_heap(search.heap, std::greater{});
    search.heap.pop_back();
    search.work += 1 + search.steps[point].size();
    for (Step const &step : search.steps[point]) {
        Time const ahead = potentials_[step.to] - potentials_[point];
        Time const spare = (direction == forward ? ahead : -ahead) - step.weight;
        if (spare >= needed - distance) continue;
        Time const further = distance + spare;
        if (further >= search.distances[step.to]) continue;
        reach(direction, step.to, further, step.id);
        if (opposite.distances[step.to] < needed - further) {
            record_cycle(added, step.to);
            return false;
        }
    }
    return true;
}

void DynamicGraph::record_cycle(TimeArc const &added, Point meeting) {
    cycle_.clear();
    for (Point point = meeting; point != added.to; point = cycle_.back().from)
        cycle_.push_back(slots_[searches_[forward].parents[point]].arc);
    cycle_.push_back(added);
    std::ranges::reverse(cycle_);
    for (Point point = meeting; point != added.from; point = cycle_.back().to)
        cycle_.push_back(slots_[searches_[backward].parents[point]].arc);
}

void DynamicGraph::move(Direction direction, Time amount) {
    Search const &search = searches_[direction];
    for (Point const point : search.reached) {
        Time const shift = amount - search.distances[point];
        if (shift <= 0) continue;
        moves_.emplace_back(point, potentials_[point]);
        potentials_[point] += direction == forward ? shift : -shift;
        if (std::abs(potentials_[point]) > max_potential) has_drifted_ = true;
    }
}

void DynamicGraph::clear_searches() {
    for (Search &search : searches_) {
        for (Point const point : search.reached) search.distances[point] = unreached;
        search.reached.clear();
        search.heap.clear();
        work_ += search.work;
        search.work = 0;
    }
}

void DynamicGraph::undo_moves() {
    while (!moves_.empty()) {
        auto const [point, potential] = moves_.back();
        potentials_[point] = potential;
        moves_.pop_back();
    }
    has_drifted_ = false;
}

} // namespace qcprop

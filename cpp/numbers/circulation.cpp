#include "numbers/circulation.hpp"

#include <algorithm>
#include <cassert>
#include <functional>

namespace qcprop {
namespace {

// Both are positive.
Time limited_product(Time flow, Time weight) {
    return weight > Circulation::max_value / flow ? Circulation::max_value : flow * weight;
}

} // namespace

Circulation::Circulation(std::vector<Time> potentials)
    : outgoing_(potentials.size()), incoming_(potentials.size()),
      potentials_(std::move(potentials)), distances_(potentials_.size(), unreached),
      parents_(potentials_.size()) {}

void Circulation::add(TimeArc const &arc, Time capacity, std::uint32_t tag, Time enough) {
    auto const added = static_cast<ArcIndex>(arcs_.size());
    arcs_.push_back({arc, capacity, tag});
    while (slack(arcs_[added]) < 0 && arcs_[added].flow < capacity && value_ <= enough) {
        if (raise_head(added) > 0) augment(added);
    }
    // It joins only now, since the searches need arcs that are in kilter.
    outgoing_[arc.from].push_back(added);
    incoming_[arc.to].push_back(added);
}

// Raises the arc's head as far as the residual graph allows without raising its tail, by Dijkstra's
// algorithm. Returns the violation that is left; `parents_` then has a tight path to the tail.
Time Circulation::raise_head(ArcIndex added) {
    Arc const &arc = arcs_[added];
    Time const needed = -slack(arc);
    Time rise = needed;
    reach(arc.to, 0, added);
    while (!heap_.empty()) {
        std::ranges::pop_heap(heap_, std::greater{});
        auto const [distance, point] = heap_.back();
        heap_.pop_back();
        if (distance > distances_[point]) continue;
        if (point == arc.from) {
            rise = distance;
            break;
        }
        auto const relax = [&](Point next, Time length, ArcIndex index) {
            assert(length >= 0);
            Time const further = distance + length;
            if (further < needed && further < distances_[next]) reach(next, further, index);
        };
        for (ArcIndex const index : outgoing_[point]) {
            Arc const &step = arcs_[index];
            if (step.flow < step.capacity) relax(step.to, slack(step), index);
        }
        for (ArcIndex const index : incoming_[point]) {
            Arc const &step = arcs_[index];
            if (step.flow > 0) relax(step.from, -slack(step), index);
        }
    }
    for (Point const point : reached_) {
        if (distances_[point] < rise) {
            old_potentials_.emplace_back(point, potentials_[point]);
            potentials_[point] += rise - distances_[point];
        }
        distances_[point] = unreached;
    }
    reached_.clear();
    heap_.clear();
    return needed - rise;
}

void Circulation::reach(Point point, Time distance, ArcIndex parent) {
    if (distances_[point] == unreached) reached_.push_back(point);
    distances_[point] = distance;
    parents_[point] = parent;
    heap_.emplace_back(distance, point);
    std::ranges::push_heap(heap_, std::greater{});
}

// Sends as much as it can through the new arc, and back along the tight path.
void Circulation::augment(ArcIndex added) {
    Arc const &arc = arcs_[added];
    auto const each_step = [&](auto &&visit) {
        for (Point point = arc.from; point != arc.to;) {
            Arc const &step = arcs_[parents_[point]];
            bool const is_forward = step.to == point;
            visit(parents_[point], is_forward);
            point = is_forward ? step.from : step.to;
        }
    };
    Time amount = arc.capacity - arc.flow;
    each_step([&](ArcIndex index, bool is_forward) {
        Arc const &step = arcs_[index];
        amount = std::min(amount, is_forward ? step.capacity - step.flow : step.flow);
    });
    assert(amount < max_value); // or the hard arcs would have a cycle of positive weight
    each_step([&](ArcIndex index, bool is_forward) {
        change_flow(index, is_forward ? amount : -amount);
    });
    change_flow(added, amount);
    value_ = std::min(value_ + limited_product(amount, -slack(arc)), max_value);
}

void Circulation::change_flow(ArcIndex index, Time amount) {
    old_flows_.emplace_back(index, arcs_[index].flow);
    arcs_[index].flow += amount;
}

void Circulation::restore(Mark const &mark) noexcept {
    for (; old_flows_.size() > mark.flows; old_flows_.pop_back())
        arcs_[old_flows_.back().first].flow = old_flows_.back().second;
    for (; old_potentials_.size() > mark.potentials; old_potentials_.pop_back())
        potentials_[old_potentials_.back().first] = old_potentials_.back().second;
    for (; arcs_.size() > mark.arcs; arcs_.pop_back()) {
        outgoing_[arcs_.back().from].pop_back();
        incoming_[arcs_.back().to].pop_back();
    }
    value_ = mark.value;
}

// Walks along the flow that is left. Whenever the walk meets itself, that cycle is taken out.
std::vector<Circulation::Cycle> Circulation::cycles() const {
    std::vector<Time> left;
    for (Arc const &arc : arcs_) left.push_back(arc.flow);
    auto const has_flow = [&](ArcIndex index) { return left[index] > 0; };
    constexpr std::size_t off_path = ~std::size_t{0};
    std::vector<std::size_t> positions(potentials_.size(), off_path); // of the arc that leaves it
    std::vector<ArcIndex> path;
    std::vector<Cycle> found;
    for (Point start = 0; start < potentials_.size(); ++start) {
        for (Point point = start;;) {
            auto const next = std::ranges::find_if(outgoing_[point], has_flow);
            if (next == outgoing_[point].end()) break;
            positions[point] = path.size();
            path.push_back(*next);
            point = arcs_[*next].to;
            if (positions[point] == off_path) continue;

            auto const cycle = std::span(path).subspan(positions[point]);
            Time const flow = left[std::ranges::min(cycle, {}, [&](auto i) { return left[i]; })];
            Time weight = 0;
            std::vector<std::uint32_t> tags;
            for (ArcIndex const index : cycle) {
                left[index] -= flow;
                weight += arcs_[index].weight;
                tags.push_back(arcs_[index].tag);
                positions[arcs_[index].from] = off_path;
            }
            if (weight > 0) found.push_back({limited_product(flow, weight), std::move(tags)});
            path.resize(path.size() - cycle.size());
        }
        assert(path.empty());
    }
    return found;
}

} // namespace qcprop

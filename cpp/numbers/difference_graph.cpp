#include "numbers/difference_graph.hpp"

#include <algorithm>

namespace qcprop {
namespace {

constexpr std::int64_t max_potential = std::int64_t{1} << 61;

} // namespace

void DifferenceGraph::set_potentials(std::vector<std::int64_t> potentials) {
    assert(potentials.size() == potentials_.size());
    potentials_ = std::move(potentials);
    assert(std::ranges::all_of(arcs_, [&](Arc const &arc) { return satisfies(arc); }));
}

// Raises the potentials as little as possible so that they satisfy `added` too. If no potentials
// do, it leaves them alone, records a cycle and returns false.
//
// The potentials satisfy every arc in the graph, so whatever the weights are, an increase can only
// shrink along an arc. Dijkstra's algorithm therefore applies: the largest pending increase is
// final, and each point is scanned at most once. If the tail of `added` has to rise as well, the
// reasons lead around a cycle of positive weight.
bool DifferenceGraph::restore_potentials(Arc const &added) {
    assert(!satisfies(added));
    assert(queue_.empty() && reached_.empty());
    auto const found_cycle = [&] { return increases_[added.from].amount > 0; };

    relax(added, 0);
    while (!queue_.empty() && !found_cycle()) {
        auto const [amount, point] = queue_.pop();
        if (amount != increases_[point].amount) continue; // superseded by a larger increase
        work_ += outgoing_[point].size();
        for (Arc const &arc : outgoing_[point]) {
            assert(satisfies(arc));
            relax(arc, amount);
        }
    }

    bool const consistent = !found_cycle();
    cycle_.clear();
    if (!consistent) record_cycle(added.from);
    for (Element const point : reached_) {
        if (consistent) potentials_[point] += increases_[point].amount;
        if (potentials_[point] > max_potential) is_too_high_ = true;
        increases_[point] = {};
    }
    queue_.clear();
    reached_.clear();
    return consistent;
}

// Makes the increase at the arc's head large enough for the arc to hold once its tail has risen.
inline void DifferenceGraph::relax(Arc const &arc, std::int64_t increase_at_tail) {
    std::int64_t const needed =
        potentials_[arc.from] + increase_at_tail + arc.weight - potentials_[arc.to];
    Increase &increase = increases_[arc.to];
    if (needed <= increase.amount) return;
    if (increase.amount == 0) reached_.push_back(arc.to);
    increase = {needed, &arc};
    queue_.push(needed, arc.to);
}

// Makes them the least that are not negative: Dijkstra's algorithm on the change of each.
void DifferenceGraph::lower_potentials() {
    is_too_high_ = false;
    std::vector<std::int64_t> lowered(potentials_.size());
    for (Element point = 0; point < potentials_.size(); ++point)
        queue_.push(-potentials_[point], point);
    while (!queue_.empty()) {
        auto const [change, point] = queue_.pop();
        if (change != lowered[point] - potentials_[point]) continue;
        for (Arc const &arc : outgoing_[point]) {
            if (lowered[point] + arc.weight <= lowered[arc.to]) continue;
            lowered[arc.to] = lowered[point] + arc.weight;
            queue_.push(lowered[arc.to] - potentials_[arc.to], arc.to);
        }
    }
    queue_.clear();
    potentials_ = std::move(lowered);
}

void DifferenceGraph::record_cycle(Element start) {
    Element point = start;
    do {
        Arc const *reason = increases_[point].reason;
        assert(reason != nullptr && cycle_.size() < reached_.size());
        cycle_.push_back(reason->tag);
        point = reason->from;
    } while (point != start);
}

} // namespace qcprop

// DifferenceGraph against Bellman-Ford, on random additions and removals.
#include "check.hpp"
#include "numbers/difference_graph.hpp"

#include <optional>
#include <set>

namespace {

using Arc = DifferenceGraph::Arc;
using Potentials = std::vector<std::int64_t>;

// The least potentials at or above these that satisfy the arcs, if there are any.
std::optional<Potentials> bellman_ford(Potentials potentials, std::vector<Arc> const &arcs) {
    for (std::size_t round = 0; round <= potentials.size(); ++round) {
        Potentials const before = potentials;
        for (Arc const &arc : arcs)
            potentials[arc.to] = std::max(potentials[arc.to], potentials[arc.from] + arc.weight);
        if (potentials == before) return potentials;
    }
    return std::nullopt;
}

// The tag of an arc is its index, and the last arc is the rejected one.
void check_cycle(std::vector<std::uint32_t> const &cycle, std::vector<Arc> const &arcs) {
    CHECK(!cycle.empty() && cycle.back() == arcs.back().tag);
    std::int64_t weight = 0;
    std::set<Element> points;
    for (std::size_t i = 0; i < cycle.size(); ++i) {
        Arc const &arc = arcs.at(cycle[i]);
        CHECK(arc.from == arcs.at(cycle[(i + 1) % cycle.size()]).to);
        weight += arc.weight;
        points.insert(arc.from);
    }
    CHECK(weight > 0);
    CHECK(points.size() == cycle.size());
}

// Returns the number of rejected arcs that are no self loops.
int random_run(int min_weight, int max_weight, Random &random) {
    Element const size = 1 + random() % 12;
    std::uniform_int_distribution<Element> point(0, size - 1);
    std::uniform_int_distribution<int> weight(min_weight, max_weight);
    DifferenceGraph graph(size);
    std::vector<Arc> arcs;
    int cycles = 0;
    for (int step = 0; step < 80; ++step) {
        if (!arcs.empty() && random() % 5 == 0) {
            CHECK(graph.newest().tag == arcs.back().tag);
            graph.remove_newest();
            arcs.pop_back();
        }
        if (random() % 10 == 0) {
            Potentials start(size);
            for (auto &potential : start) potential = std::int64_t(random() % 100) - 50;
            Potentials const other = bellman_ford(start, arcs).value();
            graph.set_potentials(other);
            CHECK(graph.potentials() == other);
        }

        Potentials const before = graph.potentials();
        auto const work_before = graph.work();
        auto const tag = static_cast<std::uint32_t>(arcs.size());
        Arc const arc{point(random), point(random), weight(random), tag};
        arcs.push_back(arc);
        auto const expected = bellman_ford(before, arcs);
        CHECK(graph.satisfies(arc) == (expected == before));
        CHECK(graph.add(arc) == expected.has_value());
        CHECK(graph.potentials() == expected.value_or(before));
        // No arc is scanned twice.
        CHECK(graph.work() > work_before && graph.work() <= work_before + arcs.size());
        if (!expected) {
            check_cycle(graph.cycle(), arcs);
            arcs.pop_back();
            if (arc.from != arc.to) ++cycles;
        }
        CHECK(graph.size() == arcs.size());
    }
    return cycles;
}

void test_self_loops() {
    DifferenceGraph graph(1);
    CHECK(graph.add({0, 0, 0, 5}));
    CHECK(graph.add({0, 0, -1, 6}));
    CHECK(!graph.add({0, 0, 1, 7}));
    CHECK(graph.cycle() == std::vector<std::uint32_t>{7});
}

void test_work_counts_the_scanned_arcs() {
    constexpr Element length = 10;
    DifferenceGraph graph(length + 2);
    for (Element x = 1; x <= length; ++x) CHECK(graph.add({x, x + 1, 0, x}));
    CHECK(graph.work() == length);
    CHECK(graph.add({0, 1, 1, 0})); // this raises the whole chain
    CHECK(graph.work() == 2 * length + 1);
}

} // namespace

int main() {
    Random random(1);
    for (auto const &[min_weight, max_weight] : {std::pair(0, 1), {-3, 3}, {-1000, 400}}) {
        int cycles = 0;
        for (int run = 0; run < 100; ++run) cycles += random_run(min_weight, max_weight, random);
        CHECK(cycles > 100);
    }
    test_self_loops();
    test_work_counts_the_scanned_arcs();
    std::puts("passed");
}

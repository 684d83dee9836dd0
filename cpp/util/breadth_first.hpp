// A breadth-first walk through an undirected graph.
#pragma once

#include "util/grouped.hpp"
#include "util/pairs.hpp"

namespace qcprop {

struct BreadthFirst {
    std::vector<Element> ranks; // by vertex: its place in the walk
    std::size_t width = 0;      // the most vertices that were waiting at once
};

// The walk does not go on from a hub, such as a document's date, whose neighbours lie far apart.
inline BreadthFirst breadth_first(Element size, std::span<Edge const> edges) {
    Grouped<Element> const neighbours(size, [&](auto add) {
        for (auto const [x, y] : edges) {
            add(x, y);
            add(y, x);
        }
    });
    constexpr Element unreached = ~Element{0};
    BreadthFirst walk{std::vector<Element>(size, unreached)};
    std::vector<Element> order;
    auto const reach = [&](Element x) {
        if (walk.ranks[x] != unreached) return;
        walk.ranks[x] = static_cast<Element>(order.size());
        order.push_back(x);
    };
    std::size_t next = 0;
    for (Element root = 0; root < size; ++root) {
        for (reach(root); next < order.size(); ++next) {
            auto const around = neighbours[order[next]];
            bool const is_hub = around.size() * around.size() > 4 * edges.size();
            if (is_hub) continue;
            for (Element const neighbour : around) reach(neighbour);
            walk.width = std::max(walk.width, order.size() - next);
        }
    }
    return walk;
}

} // namespace qcprop

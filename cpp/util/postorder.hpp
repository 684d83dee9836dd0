// Depth-first orders of a directed graph.
#pragma once

#include "util/grouped.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace qcprop {

// Only the arcs that close a cycle go against this order of the vertices.
inline std::vector<std::uint32_t> reverse_postorder(std::size_t vertices,
                                                    Grouped<std::uint32_t> const &successors) {
    std::vector<std::uint32_t> order;
    std::vector<char> visited(vertices);
    std::vector<std::pair<std::uint32_t, std::size_t>> path; // each with its successors seen so far
    for (std::uint32_t root = 0; root < vertices; ++root) {
        if (!std::exchange(visited[root], true)) path.emplace_back(root, 0);
        while (!path.empty()) {
            auto const [vertex, seen] = path.back();
            if (seen == successors[vertex].size()) {
                order.push_back(vertex);
                path.pop_back();
                continue;
            }
            ++path.back().second;
            std::uint32_t const next = successors[vertex][seen];
            if (!std::exchange(visited[next], true)) path.emplace_back(next, 0);
        }
    }
    std::ranges::reverse(order);
    return order;
}

// For each vertex the number of its strongly connected component, by Kosaraju's algorithm. No arc
// leads to a lower number.
inline std::vector<std::uint32_t> strong_components(std::size_t vertices,
                                                    Grouped<std::uint32_t> const &successors,
                                                    Grouped<std::uint32_t> const &predecessors) {
    constexpr std::uint32_t none = ~std::uint32_t{0};
    std::vector<std::uint32_t> components(vertices, none);
    std::uint32_t count = 0;
    std::vector<std::uint32_t> waiting;
    for (std::uint32_t const root : reverse_postorder(vertices, successors)) {
        if (components[root] != none) continue;
        waiting.push_back(root);
        while (!waiting.empty()) {
            std::uint32_t const vertex = waiting.back();
            waiting.pop_back();
            if (components[vertex] != none) continue;
            components[vertex] = count;
            waiting.insert(waiting.end(), predecessors[vertex].begin(), predecessors[vertex].end());
        }
        ++count;
    }
    return components;
}

// For each vertex, the most arcs between different components on any path that ends there. So no
// arc leads to a lesser depth, and only those within a component lead to the same.
inline std::vector<std::uint32_t> component_depths(std::size_t vertices,
                                                   Grouped<std::uint32_t> const &successors,
                                                   Grouped<std::uint32_t> const &predecessors) {
    auto const components = strong_components(vertices, successors, predecessors);
    Grouped<std::uint32_t> const members(vertices, [&](auto add) {
        for (std::uint32_t vertex = 0; vertex < vertices; ++vertex) add(components[vertex], vertex);
    });
    std::vector<std::uint32_t> depths(vertices);
    for (std::uint32_t component = 0; component < vertices; ++component) {
        std::uint32_t depth = 0;
        for (std::uint32_t const vertex : members[component]) {
            for (std::uint32_t const earlier : predecessors[vertex]) {
                if (components[earlier] != component) depth = std::max(depth, depths[earlier] + 1);
            }
        }
        for (std::uint32_t const vertex : members[component]) depths[vertex] = depth;
    }
    return depths;
}

} // namespace qcprop

// A plain network: elements, constraints and a default.
#pragma once

#include "calculus/calculus.hpp"
#include "network/closure.hpp"
#include "network/dense.hpp"
#include "network/sparse.hpp"

namespace qcprop {

template <class L> struct Constraint {
    Element x, y; // distinct
    L label;
};

template <class L> struct Network {
    Element size;
    L default_label; // holds on every pair that has no constraint; it is its own converse
    std::vector<Constraint<L>> constraints;

    std::vector<Edge> edges() const {
        std::vector<Edge> edges;
        for (auto const &constraint : constraints) edges.push_back({constraint.x, constraint.y});
        return edges;
    }
};

// Gives a fresh closure the network's labels, and queues all that needs revising. False if a label
// is empty.
template <class Store, class L = typename Store::Label>
bool load(Closure<Store> &closure, Calculus<L> const &calculus, Network<L> const &network) {
    L const universal = calculus.algebra.universal();
    if (network.default_label != universal) {
        for (auto const &constraint : network.constraints)
            closure.store().set(constraint.x, constraint.y, universal);
    }
    for (auto const &[x, y, label] : network.constraints) {
        if (!closure.narrow(x, y, label)) return false;
    }
    if (calculus.loose(network.default_label)) return true;
    for (Element y = 0; y < network.size; ++y) {
        for (Element x = 0; x < y; ++x) {
            if (!closure.touch(x, y)) return false;
        }
    }
    return true;
}

} // namespace qcprop

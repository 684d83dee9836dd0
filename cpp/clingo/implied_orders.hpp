// Finds the comparisons that put one interval before another, as a set-up time does.
//
// Where such atoms offer both orders of a pair, each is also read as `&require(x,y){ b; m }`. The
// propagator then knows that the two are apart, whichever way the program has said it.
#pragma once

#include "clingo/numbers.hpp"

#include <algorithm>
#include <vector>

namespace qcprop {

struct ImpliedOrder {
    TimeAtom atom;
    Element first, second;
};

// Interval x has the points 2x and 2x + 1, and the origin comes after them all.
inline std::vector<ImpliedOrder> implied_orders(std::span<TimeAtom const> atoms, Element count,
                                                Assignment const &assignment) {
    auto const is_start = [](Point point) { return point % 2 == 0; };
    std::vector<std::optional<Time>> longest(count); // the greatest duration, by the facts
    for (TimeAtom const &atom : atoms) {
        auto const [plus, minus] = atom.term;
        bool const is_duration = is_start(minus) && plus == minus + 1;
        if (!is_duration || !atom.range.high || !assignment.is_true(atom.literal)) continue;
        std::optional<Time> &known = longest[minus / 2];
        if (!known || *atom.range.high < *known) known = atom.range.high;
    }

    std::vector<ImpliedOrder> orders;
    for (TimeAtom const &atom : atoms) {
        if (!assignment.is_free(atom.literal)) continue;
        atom.each_arc([&](TimeArc const &arc) {
            Element const first = arc.from / 2;
            Element const second = arc.to / 2;
            if (first == second || first == count || second == count) return;
            std::optional<Time> const to_end = is_start(arc.from) ? longest[first] : 0;
            std::optional<Time> const from_start = is_start(arc.to) ? 0 : longest[second];
            if (!to_end || !from_start || arc.weight < *to_end + *from_start) return;
            orders.push_back({atom, first, second});
        });
    }

    std::vector<std::pair<Element, Element>> offered;
    for (ImpliedOrder const &order : orders) offered.emplace_back(order.first, order.second);
    std::ranges::sort(offered);
    std::erase_if(orders, [&](ImpliedOrder const &order) {
        return !std::ranges::binary_search(offered, std::pair(order.second, order.first));
    });
    return orders;
}

} // namespace qcprop

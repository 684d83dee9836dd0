// A calculus whose relations only compare coordinates, as Allen's compare the ends of intervals.
#pragma once

#include "algebra/algebra.hpp"

#include <cassert>
#include <optional>
#include <utility>
#include <vector>

namespace qcprop {

// For a pair (x, y): coordinate `from` of one is at most, or below, coordinate `to` of the other.
template <class L> struct Comparison {
    bool from_y; // whether `from` belongs to y, and `to` to x
    unsigned from, to;
    bool strict;
    L implied_by{};           // the relations under which it holds
    std::uint32_t weaker = 0; // a bit for each other comparison that follows from it
};

template <class L> struct Coordinates {
    // Sets of comparisons are the bits of a std::uint32_t.
    static constexpr unsigned max_comparisons = 32;

    Coordinates(Table const &table, Algebra<L> const &algebra) : count(table.coordinates) {
        assert(count > 0 && table.signs.size() == table.size);
        for (unsigned i = 0; i < count; ++i)
            for (unsigned j = 0; j < count; ++j) {
                if (sign(table, 0, i, j) == '?') continue; // they lie on different axes
                add_comparisons(table, algebra, i, j);
                // An object's own coordinates compare as under the identity.
                for (unsigned r = 0; r < table.size; ++r)
                    if (is_identity(table, r) && sign(table, r, i, j) == '<')
                        inner.emplace_back(i, j);
            }
        assert(comparisons.size() <= max_comparisons);
        find_weaker_comparisons();
    }

    // A bit for each comparison that a label implies, except those that follow from another.
    std::uint32_t implied(L const &label) const {
        std::uint32_t found = 0;
        std::uint32_t redundant = 0;
        for (unsigned i = 0; i < comparisons.size(); ++i) {
            if (!subset(label, comparisons[i].implied_by)) continue;
            found |= 1U << i;
            redundant |= comparisons[i].weaker;
        }
        return found & ~redundant;
    }

    unsigned count; // of the coordinates of one object
    std::vector<Comparison<L>> comparisons;
    // In each object, the first of these coordinates is below the second.
    std::vector<std::pair<unsigned, unsigned>> inner;

  private:
    // How coordinate i of x compares with coordinate j of y under the table's relation r.
    char sign(Table const &table, unsigned r, unsigned i, unsigned j) const {
        assert(table.signs[r].size() == count * count);
        return table.signs[r][i * count + j];
    }

    bool is_identity(Table const &table, unsigned r) const {
        for (unsigned i = 0; i < count; ++i)
            if (sign(table, r, i, i) != '=') return false;
        return true;
    }

    // Adds <=, <, >= and > between coordinate i of x and coordinate j of y.
    void add_comparisons(Table const &table, Algebra<L> const &algebra, unsigned i, unsigned j) {
        for (bool const from_y : {false, true})
            for (bool const strict : {false, true}) {
                Comparison<L> comparison{from_y, i, j, strict};
                if (from_y) std::swap(comparison.from, comparison.to);
                char const wanted = from_y ? '>' : '<';
                for (unsigned r = 0; r < table.size; ++r) {
                    char const actual = sign(table, r, i, j);
                    if (actual == wanted || (!strict && actual == '='))
                        comparison.implied_by |= algebra.meaning(r);
                }
                comparisons.push_back(comparison);
            }
    }

    void find_weaker_comparisons() {
        for (unsigned i = 0; i < comparisons.size(); ++i)
            for (unsigned j = 0; j < comparisons.size(); ++j) {
                if (i == j || !subset(comparisons[i].implied_by, comparisons[j].implied_by))
                    continue;
                // Two equivalent comparisons would make `implied` drop both.
                assert(comparisons[i].implied_by != comparisons[j].implied_by);
                comparisons[i].weaker |= 1U << j;
            }
    }
};

// If the objects are intervals: the relations under which x ends no later than y starts, and their
// converses.
template <class L>
std::optional<std::pair<L, L>> disjoint_orders(Coordinates<L> const &coordinates) {
    if (coordinates.inner.size() != 1) return std::nullopt;
    auto const [start, end] = coordinates.inner.front();
    std::pair<L, L> orders{};
    for (Comparison<L> const &comparison : coordinates.comparisons) {
        if (comparison.from != end || comparison.to != start || comparison.strict) continue;
        (comparison.from_y ? orders.second : orders.first) = comparison.implied_by;
    }
    return orders;
}

} // namespace qcprop

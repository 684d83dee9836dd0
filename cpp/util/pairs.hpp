// Numbers unordered pairs of elements in the order they are added.
#pragma once

#include "util/element.hpp"

#include <algorithm>
#include <cassert>
#include <vector>

namespace qcprop {

struct Edge {
    Element x, y;
};

// A hash table with linear probing, at most half full, from which only the newest pair is removed.
class Pairs {
  public:
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    std::uint32_t size() const { return static_cast<std::uint32_t>(edges_.size()); }

    // The pair with this number. Its lower end is x.
    Edge operator[](std::uint32_t number) const {
        assert(number < size());
        return edges_[number];
    }

    std::vector<Edge> const &all() const { return edges_; }

    // The pair's number, or `none`.
    std::uint32_t find(Element x, Element y) const { return slots_[probe(x, y)].number; }

    // The pair's number, which is the next free one if it had none.
    std::uint32_t add(Element x, Element y) {
        std::uint32_t const known = find(x, y);
        if (known != none) return known;
        std::uint32_t const number = size();
        assert(number != none);
        if (2 * (edges_.size() + 1) > slots_.size()) grow();
        edges_.push_back({std::min(x, y), std::max(x, y)});
        insert(number);
        return number;
    }

    // No probe for an older pair passes through the newest pair's slot, so it can just be emptied.
    void remove_newest() {
        assert(!edges_.empty());
        slots_[probe(edges_.back().x, edges_.back().y)] = {};
        edges_.pop_back();
    }

  private:
    struct Slot {
        Element x = 0, y = 0;
        std::uint32_t number = none;
    };

    static constexpr unsigned initial_bits = 4;
    // 2^64 divided by the golden ratio, for Fibonacci hashing (Knuth 1973).
    static constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15;

    // The slot that holds the pair, or else the empty one in which it belongs.
    std::size_t probe(Element x, Element y) const {
        Element const low = std::min(x, y);
        Element const high = std::max(x, y);
        std::uint64_t const key = (std::uint64_t{low} << 32) | high;
        std::size_t at = (key * multiplier) >> shift_;
        while (slots_[at].number != none && (slots_[at].x != low || slots_[at].y != high))
            at = (at + 1) & (slots_.size() - 1);
        return at;
    }

    void insert(std::uint32_t number) {
        auto const [x, y] = edges_[number];
        slots_[probe(x, y)] = {x, y, number};
    }

    // Inserts the pairs again oldest first, which `remove_newest` relies on.
    void grow() {
        slots_.assign(2 * slots_.size(), Slot{});
        --shift_;
        for (std::uint32_t number = 0; number < size(); ++number) insert(number);
    }

    std::vector<Edge> edges_; // by number
    std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << initial_bits);
    unsigned shift_ = 64 - initial_bits; // leaves as many bits of a hash as index the slots
};

} // namespace qcprop

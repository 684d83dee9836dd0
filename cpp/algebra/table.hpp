// A calculus as the caller describes it, with no law assumed.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace qcprop {

// Sets of the table's relations, one after another: little-endian bit strings of whole bytes.
using Bits = std::vector<std::uint8_t>;

struct Table {
    unsigned size = 0;
    Bits cells; // cell (r, s) is at index r * size + s
    // Each (r, s) that may hold of (x, y) and (y, x) together. Holds (s, r) whenever (r, s).
    std::vector<std::pair<unsigned, unsigned>> converses;
    // Labels whose intersections, the base relations among them, closure decides; or none.
    Bits tractable;
    // Whether two scenarios that agree on their common elements always extend to one: the
    // patchwork property (Lutz and Miličić 2007).
    bool patchwork = false;

    // The bytes of one set of relations.
    std::size_t stride() const { return (size + 7) / 8; }

    // Whether t is in the composition of r and s.
    bool allows(unsigned r, unsigned s, unsigned t) const {
        std::size_t const cell = std::size_t{r} * size + s;
        return cells[cell * stride() + t / 8] & (1U << t % 8);
    }
};

} // namespace qcprop

// A calculus as the caller describes it, with no law assumed.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace qcprop {

struct Table {
    unsigned size = 0;
    // Cell (r, s) is a little-endian bit string of stride() bytes, at index r * size + s.
    std::vector<std::uint8_t> cells;
    // Each (r, s) that may hold of (x, y) and (y, x) together. Holds (s, r) whenever (r, s).
    std::vector<std::pair<unsigned, unsigned>> converses;

    std::size_t stride() const { return (size + 7) / 8; }
    bool allows(unsigned r, unsigned s, unsigned t) const {
        return cells[(std::size_t{r} * size + s) * stride() + t / 8] >> t % 8 & 1;
    }
};

} // namespace qcprop

// A difference constraint on two points in time.
#pragma once

#include <cstdint>
#include <limits>

namespace qcprop {

using Point = std::uint32_t;
using Time = std::int64_t;

// The length of a longest path that does not exist.
constexpr Time no_path = std::numeric_limits<Time>::min();

// time[to] >= time[from] + weight
struct TimeArc {
    Point from, to;
    Time weight;

    TimeArc negation() const { return {to, from, 1 - weight}; }
    bool operator==(TimeArc const &) const = default;
};

} // namespace qcprop

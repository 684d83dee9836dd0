// A network as the searches on coordinates see it, whatever the type of its labels.
#pragma once

#include "geometry/geometry.hpp"
#include "numbers/bound.hpp"

namespace qcprop {

struct MaskConstraint {
    Element x, y; // distinct
    Mask label;
    auto operator<=>(MaskConstraint const &) const = default;
};

// It has no default: the pairs that one would cover have constraints.
struct MaskNetwork {
    Element size = 0;
    std::vector<MaskConstraint> constraints;
    std::vector<Bound> bounds;
};

} // namespace qcprop

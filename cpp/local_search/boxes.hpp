// The objects of a geometry as the boxes of LocalSearch.
#pragma once

#include "geometry/geometry.hpp"
#include "local_search/local_search.hpp"

namespace qcprop {

// The other functions require this.
inline bool fits_boxes(Geometry const &geometry) { return geometry.axes() <= 2; }

LocalSearch::Relations relations_by_placement(Geometry const &geometry);

// From the coordinates of one object after another to boxes, and back. On an axis without a size,
// the object lies at the start of its box.
std::vector<std::int64_t> boxes_around(Geometry const &geometry,
                                       std::span<std::int64_t const> objects);
std::vector<std::int64_t> objects_of(Geometry const &geometry, std::span<std::int64_t const> boxes);

} // namespace qcprop

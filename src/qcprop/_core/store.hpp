// What the label stores share. A store keeps a label for each ordered pair of distinct elements,
// with (y, x) always the converse of (x, y), and offers:
//
//   get(x, y), set(x, y, label)  read and write a label
//   book(x, y)                   the closure's notes on an edge, the same for both directions
//   revise(x, y, narrow)         calls narrow(z, label) for each present z where going through y
//                                shrinks (x, z) to `label`; stops if that returns false
//   present(x), set_present(x)   absent elements take part in no triangle
#pragma once

#include <cstdint>

namespace qcprop {

// A place on the closure's trail, counted from 1; 0 lies before every change.
using Time = std::uint32_t;

struct Book {
    Time last = 0;           // the edge's latest change
    std::uint8_t queued = 0; // 1 + its rank in the queue, or 0
};

} // namespace qcprop

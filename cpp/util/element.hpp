// The elements of a network, by number.
#pragma once

#include <cstdint>

namespace qcprop {

using Element = std::uint32_t;

} // namespace qcprop

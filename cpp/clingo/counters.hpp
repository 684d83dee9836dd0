// What the propagator has done in a solve call. The names are the keys of clingo's statistics.
#pragma once

#include <cstdint>

namespace qcprop {

struct Counters {
    std::uint64_t calls = 0;     // of `propagate`
    std::uint64_t nogoods = 0;   // conflict clauses given to the solver
    std::uint64_t implied = 0;   // clauses that set a theory atom or a hidden literal
    std::uint64_t steered = 0;   // decisions made in place of the solver's heuristic
    std::uint64_t revisions = 0; // pairs whose label was propagated
    std::uint64_t searches = 0;  // final checks

    Counters &operator+=(Counters const &other) {
        calls += other.calls;
        nogoods += other.nogoods;
        implied += other.implied;
        steered += other.steered;
        revisions += other.revisions;
        searches += other.searches;
        return *this;
    }
};

} // namespace qcprop

// The schedule of a total assignment: the cheapest by each objective in turn, and then the
// earliest.
#pragma once

#include "clingo/difference_logic.hpp"
#include "clingo/soft_arcs.hpp"

namespace qcprop {

struct BestSchedule {
    std::vector<Time> times; // by point
    std::vector<Time> costs; // by objective
    // By objective: true literals under which no schedule is cheaper by it, unless it is dearer by
    // an earlier one. They are in addition to the reasons for those.
    std::vector<std::vector<Literal>> reasons;
};

// There are soft arcs for each objective, the most important first. Throws std::runtime_error, with
// a message for the user, if a cost has no least value. It stops after a cost that
// clingo cannot report.
BestSchedule best_schedule(Assignment const &assignment, DifferenceLogic const &logic,
                           std::span<Objective const> objectives, std::span<SoftArcs const> soft);

} // namespace qcprop

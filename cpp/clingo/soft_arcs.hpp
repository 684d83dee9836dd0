// An objective as soft difference constraints, which is how Circulation takes it.
#pragma once

#include "clingo/binary_implications.hpp"
#include "clingo/difference_logic.hpp"
#include "clingo/objective.hpp"

namespace qcprop {

// While its literal is true, it costs the constant, and the weight for each unit by which the times
// violate the arc.
struct SoftArc {
    Literal literal;
    Time constant;
    Time weight; // 0 if there is no arc
    TimeArc arc;
    // The arc holds where the term is at most its floor: the greater of the summand's own floor and
    // the term's least value. If it has neither, the floor is set below all that 32 bits can hold,
    // and a best schedule that reaches it shows that the cost is unbounded.
    bool has_false_floor;
};

class SoftArcs {
  public:
    // The assignment has what holds before the search.
    SoftArcs(Objective const &objective, DifferenceProblem const &problem,
             BinaryImplications const &implications, Assignment const &assignment);

    std::span<SoftArc const> all() const { return all_; }
    // No assignment costs less. What the free literals add to that is never negative.
    Time least() const { return least_; }
    // What the literal of a soft arc adds to that by its constant, if it has this value.
    Time rise(std::size_t index, bool is_true) const;

    // What follows from a ceiling for each arc that always counts, on its own.
    std::vector<TimeArc> arcs_under(Time ceiling) const;
    // Whether that is all that follows.
    bool is_one_arc() const { return all_.size() == 1 && is_fact_[0]; }
    // The most that one of those arcs adds to the least cost.
    Time greatest_summand(std::span<Time const> times) const;
    // Whether more than one arc always counts.
    bool has_several_facts() const { return std::ranges::count(is_fact_, true) > 1; }

  private:
    std::vector<SoftArc> all_;
    std::vector<bool> is_fact_;
    Time least_ = 0;
};

} // namespace qcprop

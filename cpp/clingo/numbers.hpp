// What the solver's literals say about times.
#pragma once

#include "clingo/assignment.hpp"
#include "numbers/bound.hpp"

#include <vector>

namespace qcprop {

// While the literal is true, the elements are present and the term is in the range.
struct TimeAtom {
    Literal literal;
    Term term;
    Range range;
    bool is_new; // whether it is the program's, and no earlier step has seen it

    template <class Visit> void each_arc(Visit &&visit) const {
        qcprop::each_arc(term, range, visit);
    }
};

// While the literal and those of the elements' presence are true, the term is in the range, or with
// `is_outside` not in it. It is yet to become time atoms.
struct TimeCase {
    Literal literal;
    std::vector<Literal> presence; // without facts
    Term term;
    Range range;
    bool is_outside;
};

} // namespace qcprop

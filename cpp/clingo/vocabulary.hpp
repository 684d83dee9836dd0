// How a logic program speaks of a calculus.
#pragma once

#include <clingo.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace qcprop {

struct Vocabulary {
    // With several calculi in one program: the first argument of each predicate.
    std::optional<clingo_symbol_t> name;
    // The term for each of the table's relations.
    std::vector<clingo_symbol_t> relations;
    // Whether only the mentioned pairs get true/3 atoms.
    bool mentioned = false;
    // Whether the propagator may replace the solver's branching heuristic with its own.
    bool may_branch = false;
};

// The `&require` and `&holds` atoms of all steps so far, on pairs of distinct terms.
struct ProgramTheory {
    struct Atom {
        clingo_literal_t literal; // of the program
        clingo_symbol_t x, y;
        std::size_t label; // an index into `labels`, read from x to y
        bool is_holds;
    };

    std::vector<Atom> atoms;
    std::vector<std::vector<unsigned>> labels; // each lists positions in Vocabulary::relations
};

// The comparisons and the `&cost` atoms of all steps so far.
struct ProgramTimes {
    // An element and one of its coordinates, or none for time 0.
    using Point = std::optional<std::pair<clingo_symbol_t, unsigned>>;

    struct Atom {
        clingo_literal_t literal; // of the program
        Point plus, minus;
        std::optional<std::int64_t> low, high;
        bool is_holds = false;   // it is then false only if the comparison is
        bool is_outside = false; // the comparison is that the term is not in the range
    };

    // See Summand.
    struct Cost {
        clingo_literal_t literal; // of the program
        clingo_weight_t priority;
        std::int64_t constant, weight;
        Point plus, minus;
        std::int64_t offset;
        bool has_floor;
        std::string name; // for errors about its priority, if it has one
    };

    std::vector<Atom> atoms;
    std::vector<Cost> costs;
    bool has_had_costs = false;

    bool has_numbers() const { return !atoms.empty() || has_had_costs; }
};

// For each element, the times of its coordinates.
using Schedule = std::vector<std::pair<clingo_symbol_t, std::vector<std::int64_t>>>;

} // namespace qcprop

// The atoms that the propagator has made for itself. clingo keeps their literals and clauses for
// all later steps, but the elements are numbered afresh in each, so here they go by symbols.
#pragma once

#include "clingo/vocabulary.hpp"
#include "geometry/geometry.hpp"

#include <set>

namespace qcprop {

struct HiddenAtoms {
    // It means what a `&require` with this label means.
    struct OnPair {
        clingo_literal_t literal; // of the solver
        clingo_symbol_t x, y;
        Mask label;
    };

    std::vector<OnPair> on_pairs;
    // These mean what a `&require` on times means. Their literals are the solver's too.
    std::vector<ProgramTimes::Atom> on_times;
    // The literals whose values the program's atoms do not determine. See Witnesses.
    std::vector<clingo_literal_t> undetermined;

    // Disjunctions that the program may well entail. The solver tries to refute each, once.
    std::vector<clingo_literal_t> probes;

    // The parts of the program that have got their hidden atoms.
    struct Progress {
        bool for_endpoints = false;   // or else for closure, which needs fewer
        std::size_t theory_atoms = 0; // so many of ProgramTheory::atoms
        std::size_t time_atoms = 0;   // so many of ProgramTimes::atoms
        bool default_label = false;
        std::set<std::pair<clingo_symbol_t, clingo_symbol_t>> pairs; // with true/3 atoms
    };
    Progress progress;
};

} // namespace qcprop

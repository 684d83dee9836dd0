// The theory of a linear order on points, for the SAT solver.
#pragma once

#include "algebra/label.hpp"
#include "numbers/time_arc.hpp"
#include "sat/cdcl.hpp"

#include <optional>

namespace qcprop {

// An atom says that one point is below another. Its negation says that the other is at most the
// first, so each literal is one arc of a graph, and a conflict is a cycle with a strict arc.
class OrderTheory : public sat::Theory {
  public:
    // The solver must be at decision level 0.
    virtual void add_atom(sat::Variable variable, Point low, Point high) {
        assert(low != high);
        if (atoms_.size() <= variable) atoms_.resize(variable + 1);
        atoms_[variable] = {low, high};
    }

    // A value for each point that satisfies all asserted literals.
    virtual std::vector<std::int64_t> values() const = 0;

    // Suggests values to search near, one for each point. The solver must be at decision level 0.
    virtual void suggest(std::span<std::int64_t const>) {}

  protected:
    struct Arc {
        Point from, to;
        bool strict;
    };

    // Nothing if the literal is not about the order.
    std::optional<Arc> arc_of(sat::Literal literal) const {
        if (literal.variable() >= atoms_.size()) return {};
        auto const [low, high] = atoms_[literal.variable()];
        if (low == high) return {};
        return literal.is_positive() ? Arc{low, high, true} : Arc{high, low, false};
    }

  private:
    struct Atom {
        Point low = 0, high = 0;
    };
    std::vector<Atom> atoms_; // by variable; equal points stand for none
};

} // namespace qcprop

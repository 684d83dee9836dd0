// A set of labels that is closed under intersection, such as Allen's ORD-Horn.
#pragma once

#include "algebra/algebra.hpp"

#include <cassert>
#include <utility>
#include <vector>

namespace qcprop {

template <class L> class Subclass {
  public:
    // Its members are the universal label and the intersections of the `generators`.
    Subclass(Algebra<L> const &algebra, std::vector<L> generators)
        : universal_(algebra.universal()), generators_(std::move(generators)) {
        if constexpr (is_narrow<L>) fill_hulls();
    }

    // The least member that contains the label.
    L hull(L const &label) const {
        assert(subset(label, universal_));
        if constexpr (is_narrow<L>) {
            return hulls_[label];
        } else {
            L result = universal_;
            for (L const &generator : generators_)
                if (subset(label, generator)) result &= generator;
            return result;
        }
    }

  private:
    // The hull of a label is the intersection of the generators among its supersets. Taking in the
    // supersets one bit at a time (the zeta transform) costs n * 2^n steps for n relations.
    void fill_hulls() {
        hulls_.assign(std::size_t{universal_} + 1, universal_);
        for (L const generator : generators_) {
            assert(subset(generator, universal_));
            hulls_[generator] = generator;
        }
        for (unsigned bit = 1; bit <= universal_; bit <<= 1)
            for (unsigned label = 0; label <= universal_; ++label)
                hulls_[label] &= hulls_[label | bit];
    }

    L universal_;
    std::vector<L> generators_;
    std::vector<L> hulls_; // by label, for narrow labels only
};

} // namespace qcprop
